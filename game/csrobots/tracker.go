package csrobots

import (
	"cmp"
	"errors"
	"maps"
	"slices"
)

// A Tracker follows a game from one player's seat. It accepts a turn's events
// in any order, and ignores those of robots that it has not seen appear.
type Tracker struct {
	board    *Map
	me       Robot
	robots   map[RobotID]*Sighting // the living, this one included
	seen     map[PackageID]Package
	piles    map[Point]*Pile
	revision uint64
	sorted   []Pile // the piles in reading order; nil when out of date
}

// NewTracker starts from the greeting: the map, the player's robot and the first update.
func NewTracker(m *Map, me Robot, first Update) (*Tracker, error) {
	t := &Tracker{
		board:  m,
		me:     me,
		robots: make(map[RobotID]*Sighting),
		seen:   make(map[PackageID]Package),
		piles:  make(map[Point]*Pile),
	}
	t.Apply(first)
	if !t.Alive() {
		return nil, errors.New("the first update does not say where this player's robot is")
	}
	return t, nil
}

// Alive reports whether the player's robot is still in the game.
func (t *Tracker) Alive() bool { return t.robots[t.me.ID] != nil }

// Me returns the player's robot.
func (t *Tracker) Me() Robot { return t.me }

// Pay takes the cost of a bid from the robot's purse.
func (t *Tracker) Pay(bid Amount) { t.me.Money -= min(max(bid, -bid), t.me.Money) }

// See notes the packages that lie where the robot stands.
func (t *Tracker) See(packages []Package) {
	at := t.me.At
	known := t.piles[at]
	worthNoting := len(packages) > 0 || t.board.At(at) == Base
	if known == nil && !worthNoting {
		return
	}
	if known != nil && known.Visited && known.Clue == NoClue && slices.Equal(known.Packages, packages) {
		return
	}
	for _, p := range packages {
		if len(t.seen) < MaxPackages {
			t.seen[p.ID] = p
		}
	}
	*t.edit(at) = Pile{At: at, Packages: slices.Clone(packages), Visited: true}
	if !worthNoting {
		delete(t.piles, at)
	}
}

// edit returns the pile at a cell, for the caller to change.
func (t *Tracker) edit(at Point) *Pile {
	t.revision++
	t.sorted = nil
	if t.piles[at] == nil {
		t.piles[at] = &Pile{At: at}
	}
	return t.piles[at]
}

// Apply follows one turn's update.
func (t *Tracker) Apply(update Update) {
	movesToCome := make(map[RobotID]int)
	for _, e := range update {
		if e.Kind == Moved {
			movesToCome[e.Robot]++
		}
	}
	cameFrom := make(map[RobotID]Point)
	for rest := update; len(rest) > 0; {
		run := leadingRun(rest)
		rest = rest[len(run):]
		e := run[0]
		if r := t.robots[e.Robot]; r != nil && e.Kind == Moved {
			cameFrom[e.Robot] = r.At
			movesToCome[e.Robot]--
		}
		// Some servers report a knocked-off package after the move that left it behind.
		if from, moved := cameFrom[e.Robot]; moved && e.Kind == Dropped && movesToCome[e.Robot] == 0 {
			t.note(from, StrongClue)
		}
		t.follow(run, movesToCome[e.Robot] > 0)
	}
	// A robot's death may be reported before its last drop and move.
	for _, e := range update {
		if e.Kind == Killed {
			delete(t.robots, e.Robot)
		}
	}
}

// leadingRun returns the first event, and with a pick or a drop all those of
// the same robot and kind that follow it, so that a pile is rebuilt only once.
func leadingRun(events []Event) []Event {
	first, n := events[0], 1
	if first.Kind == Picked || first.Kind == Dropped {
		for n < len(events) && events[n].Robot == first.Robot && events[n].Kind == first.Kind {
			n++
		}
	}
	return events[:n]
}

// follow applies a run of events. Pushed says whether their robot moves later in the turn.
func (t *Tracker) follow(run []Event, pushed bool) {
	e := run[0]
	r := t.robots[e.Robot]
	if r == nil && e.Kind == Appeared && len(t.robots) < MaxRobots {
		r = &Sighting{ID: e.Robot}
		t.robots[e.Robot] = r
	}
	if r == nil {
		return
	}
	ids := make([]PackageID, len(run))
	for i, each := range run {
		ids[i] = each.Package
	}
	switch e.Kind {
	case Appeared:
		r.At = e.At
	case Moved:
		r.At = r.At.Step(e.Direction)
	case Picked:
		t.picked(r, ids)
	case Dropped:
		t.dropped(r, ids, pushed)
	}
	if r.ID == t.me.ID {
		t.me.At = r.At
	}
}

func (t *Tracker) picked(r *Sighting, ids []PackageID) {
	if t.piles[r.At] == nil {
		return
	}
	pile := t.edit(r.At)
	var taken []Package
	taken, pile.Packages = split(pile.Packages, ids)
	if len(taken) < len(ids) {
		pile.Clue = min(pile.Clue, WeakClue)
	}
	if r.ID == t.me.ID {
		t.me.Cargo = append(t.me.Cargo, taken...)
	}
}

func (t *Tracker) dropped(r *Sighting, ids []PackageID, pushed bool) {
	mine := r.ID == t.me.ID
	if mine {
		_, t.me.Cargo = split(t.me.Cargo, ids)
		t.revision++
	}
	for _, id := range ids {
		switch p, known := t.seen[id]; {
		case !known:
			t.note(r.At, t.clue(r, pushed))
		case p.Destination != r.At:
			pile := t.edit(r.At)
			pile.Packages = append(pile.Packages, p)
		case mine:
			t.me.Score += p.Weight
		}
	}
}

// clue judges whether a package with an unknown destination, which r let go of,
// still lies there. A push that a wall stops shows only as a neighbour.
func (t *Tracker) clue(r *Sighting, pushed bool) Clue {
	for _, other := range t.robots {
		if pushed || other != r && other.At.Distance(r.At) <= 1 {
			return StrongClue
		}
	}
	return WeakClue
}

func (t *Tracker) note(at Point, clue Clue) {
	if t.board.Contains(at) {
		pile := t.edit(at)
		pile.Clue = max(pile.Clue, clue)
	}
}

// View returns what the player knows. It is valid until the tracker is next used.
func (t *Tracker) View() View {
	if t.sorted == nil {
		t.sorted = make([]Pile, 0, len(t.piles))
		for _, at := range slices.SortedFunc(maps.Keys(t.piles), Point.Compare) {
			t.sorted = append(t.sorted, *t.piles[at])
		}
	}
	view := View{Me: t.me, Piles: t.sorted, Revision: t.revision}
	for id, r := range t.robots {
		if id != t.me.ID {
			view.Rivals = append(view.Rivals, *r)
		}
	}
	slices.SortFunc(view.Rivals, func(a, b Sighting) int { return cmp.Compare(a.ID, b.ID) })
	return view
}
