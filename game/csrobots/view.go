package csrobots

import (
	"encoding/binary"
	"errors"
	"slices"
)

// A View is what one player knows when it is asked for a command.
type View struct {
	Me       Robot
	Rivals   []Sighting // by id
	Piles    []Pile     // in reading order; a home base that is absent has not been visited
	Revision uint64     // changes whenever the piles or the cargo do
}

// A Sighting is where a robot stands.
type Sighting struct {
	ID RobotID
	At Point
}

// A Pile is what a player knows to lie on one cell.
type Pile struct {
	At       Point
	Packages []Package
	Visited  bool // the player has stood here
	Clue     Clue // about packages here that the player has never seen
}

// A Clue says how likely it is that an unseen package lies on a cell.
type Clue uint8

// The clues, weakest first.
const (
	NoClue     Clue = iota
	WeakClue        // a rival dropped one, probably to deliver it
	StrongClue      // one was probably knocked off a rival
)

// Pile returns what is known of a cell: an empty, unvisited pile if nothing is.
func (v *View) Pile(at Point) Pile {
	i, found := slices.BinarySearchFunc(v.Piles, at, func(p Pile, at Point) int { return p.At.Compare(at) })
	if !found {
		return Pile{At: at}
	}
	return v.Piles[i]
}

// MaxViewSize returns the most bytes that an encoded view of a game on m takes.
func MaxViewSize(m *Map) int {
	const perPile, perPackage, perRobot = 9, 16, 32
	return perPile*m.width*m.height + 2*perPackage*MaxPackages + perRobot*MaxRobots
}

// A ViewEncoder turns one tracker's views into bytes for [View.Decode]. It
// encodes the cargo and the piles, which may be large, only when they change.
type ViewEncoder struct {
	revision uint64
	packages numbers
	whole    numbers
}

// Encode returns the view as bytes that are valid until the next call.
func (e *ViewEncoder) Encode(v View) []byte {
	if e.packages == nil || e.revision != v.Revision {
		e.revision, e.packages = v.Revision, e.packages[:0]
		e.packages.putPackages(v.Me.Cargo)
		e.packages.put(int64(len(v.Piles)))
		for _, pile := range v.Piles {
			var visited int64
			if pile.Visited {
				visited = 1
			}
			e.packages.putPoint(pile.At)
			e.packages.put(visited, int64(pile.Clue))
			e.packages.putPackages(pile.Packages)
		}
	}
	e.whole = e.whole[:0]
	e.whole.put(int64(v.Me.ID), int64(v.Me.Strength), int64(v.Me.Money), int64(v.Me.Score))
	e.whole.putPoint(v.Me.At)
	e.whole.put(int64(len(v.Rivals)))
	for _, rival := range v.Rivals {
		e.whole.put(int64(rival.ID))
		e.whole.putPoint(rival.At)
	}
	e.whole.put(int64(v.Revision))
	e.whole = append(e.whole, e.packages...)
	return e.whole
}

// Decode replaces v with an encoded view. V must be zero or an earlier view of
// the same tracker, since it keeps its cargo and piles if the revision is the same.
func (v *View) Decode(data []byte) error {
	in := numberReader{rest: data}
	v.Me.ID = RobotID(in.next())
	v.Me.Strength, v.Me.Money, v.Me.Score = Amount(in.next()), Amount(in.next()), Amount(in.next())
	v.Me.At = in.point()
	v.Rivals = nil
	for range in.count() {
		v.Rivals = append(v.Rivals, Sighting{ID: RobotID(in.next()), At: in.point()})
	}
	if revision := uint64(in.next()); revision != v.Revision || v.Piles == nil {
		v.Revision = revision
		v.Me.Cargo = in.packages()
		v.Piles = make([]Pile, in.count())
		for i := range v.Piles {
			v.Piles[i] = Pile{At: in.point(), Visited: in.next() != 0, Clue: Clue(in.next()), Packages: in.packages()}
		}
	}
	if in.short {
		*v = View{}
		return errors.New("the view is cut short")
	}
	return nil
}

// numbers is a run of varints.
type numbers []byte

func (n *numbers) put(values ...int64) {
	for _, value := range values {
		*n = binary.AppendVarint(*n, value)
	}
}

func (n *numbers) putPoint(p Point) { n.put(int64(p.Row), int64(p.Col)) }

func (n *numbers) putPackages(packages []Package) {
	n.put(int64(len(packages)))
	for _, p := range packages {
		n.put(int64(p.ID), int64(p.Weight))
		n.putPoint(p.Destination)
	}
}

// A numberReader reads numbers back. Past their end it gives zeros and sets short.
type numberReader struct {
	rest  []byte
	short bool
}

func (r *numberReader) next() int64 {
	value, size := binary.Varint(r.rest)
	if size <= 0 {
		r.rest, r.short = nil, true
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

// count reads the length of a list, which cannot exceed the bytes that are left.
func (r *numberReader) count() int {
	n := r.next()
	if n < 0 || n > int64(len(r.rest)) {
		r.rest, r.short = nil, true
		return 0
	}
	return int(n)
}

func (r *numberReader) point() Point { return Point{Row: int(r.next()), Col: int(r.next())} }

func (r *numberReader) packages() []Package {
	n := r.count()
	packages := slices.Grow([]Package(nil), n)
	for range n {
		packages = append(packages, Package{ID: PackageID(r.next()), Weight: Amount(r.next()), Destination: r.point()})
	}
	return packages
}
