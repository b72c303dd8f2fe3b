// Package schedule decides who plays whom. Bots are numbered from 0, and a
// schedule depends only on its arguments, so that a run can be resumed.
package schedule

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A Format is a way of grouping bots.
type Format string

// The formats. They are stored, so their text is fixed.
const (
	RoundRobin Format = "round-robin" // everybody meets everybody
	Gauntlet   Format = "gauntlet"    // bot 0 meets everybody
	Swiss      Format = "swiss"       // each bot meets its neighbours in the standings
)

// Set parses a format's name.
func (f *Format) Set(s string) error {
	if s == "roundrobin" {
		s = string(RoundRobin)
	}
	if !slices.Contains([]Format{RoundRobin, Gauntlet, Swiss}, Format(s)) {
		return errors.New("not round-robin, gauntlet or swiss")
	}
	*f = Format(s)
	return nil
}

func (f Format) String() string { return string(f) }

// Type names the value in help.
func (Format) Type() string { return "format" }

// allTriples is the most bots for which every triple plays in each round.
const allTriples = 8

// A Lineup is the bots of one game, in seat order.
type Lineup []int

// A Plan is a tournament's shape. Seats is 2 or 3, and Bots at least that.
type Plan struct {
	Format      Format
	Bots, Seats int
	Seed        uint64
}

// DefaultRounds is the fewest rounds that can rank everybody.
func (p Plan) DefaultRounds() int {
	if p.Format == Swiss {
		return bits.Len(uint(p.Bots - 1))
	}
	return 1
}

// GamesPerRound is the same for every round.
func (p Plan) GamesPerRound() int { return len(p.Round(0, NewHistory(p.Bots))) }

// Deal is the seed that all of a round's games share.
func (p Plan) Deal(round int) uint64 { return p.random(round).Uint64() }

// random cannot be run backwards, so one deal gives away no other.
func (p Plan) random(round int) *rand.Rand {
	var seed [32]byte
	binary.LittleEndian.PutUint64(seed[:], p.Seed)
	binary.LittleEndian.PutUint64(seed[8:], uint64(round))
	return rand.New(rand.NewChaCha8(seed))
}

// Round lists a round's games: each group of bots in every seat order. Only
// Swiss looks at history, which must hold all earlier rounds.
func (p Plan) Round(round int, history *History) []Lineup {
	random := p.random(round)
	random.Uint64() // the deal
	var groups []Lineup
	switch p.Format {
	case Swiss:
		groups = history.swiss(random.Perm(p.Bots), p.Seats)
	case Gauntlet:
		groups = gauntlet(p.Bots, p.Seats, random)
	default:
		groups = roundRobin(p.Bots, p.Seats, random)
	}
	var games []Lineup
	for _, group := range groups {
		games = append(games, orders(group)...)
	}
	return games
}

func roundRobin(bots, seats int, random *rand.Rand) []Lineup {
	if seats == 3 && bots > allTriples {
		return balancedTriples(random.Perm(bots))
	}
	return subsets(0, bots, seats)
}

func gauntlet(bots, seats int, random *rand.Rand) []Lineup {
	var groups []Lineup
	if seats == 3 && bots > allTriples {
		ring := random.Perm(bots - 1)
		for i, rival := range ring {
			groups = append(groups, Lineup{0, rival + 1, ring[(i+1)%len(ring)] + 1})
		}
		return groups
	}
	for _, rivals := range subsets(1, bots, seats-1) {
		groups = append(groups, append(Lineup{0}, rivals...))
	}
	return groups
}

// subsets lists every way to choose size numbers from first up to end.
func subsets(first, end, size int) []Lineup {
	if size == 0 {
		return []Lineup{nil}
	}
	var all []Lineup
	for bot := first; bot < end; bot++ {
		for _, rest := range subsets(bot+1, end, size-1) {
			all = append(all, append(Lineup{bot}, rest...))
		}
	}
	return all
}

func orders(group Lineup) []Lineup {
	if len(group) == 1 {
		return []Lineup{group}
	}
	var all []Lineup
	for i, bot := range group {
		for _, rest := range orders(slices.Delete(slices.Clone(group), i, i+1)) {
			all = append(all, append(Lineup{bot}, rest...))
		}
	}
	return all
}

// balancedTriples seats the bots in a ring and turns a few triangles all the
// way round it, so that every bot plays equally often. The triangles' sides
// cover every distance, as evenly as they can, so every pair meets.
func balancedTriples(ring []int) []Lineup {
	n := len(ring)
	distance := func(steps int) int { return min(steps%n, n-steps%n) }
	covered := make([]int, n/2+1)
	var groups []Lineup
	for a := n / 2; a > 0; a-- {
		if covered[a] > 0 {
			continue
		}
		covered[a]++
		cost := func(b int) int {
			repeats := covered[distance(b)] + covered[distance(a+b)]
			if distance(b) == distance(a+b) {
				repeats++
			}
			return repeats
		}
		best := 1
		for b := 2; a+b < n; b++ {
			if cost(b) < cost(best) {
				best = b
			}
		}
		covered[distance(best)]++
		covered[distance(a+best)]++
		for i := range n {
			groups = append(groups, Lineup{ring[i], ring[(i+a)%n], ring[(i+a+best)%n]})
		}
	}
	return groups
}
