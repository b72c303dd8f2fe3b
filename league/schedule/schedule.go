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
	// Panel has each bot meet fixed opponents, and no other bot. It is for
	// marking and comparing, and Set does not accept it.
	Panel Format = "panel"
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

// MaxSeats is the most seats that a game may have.
const MaxSeats = 8

// A Lineup is the bots of one game, in seat order.
type Lineup []int

// A Plan is a tournament's shape. Seats is 2 to MaxSeats, and Bots at least that.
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

// Deal is the seed that all of a round's games share under DealPerRound.
func (p Plan) Deal(round int) uint64 { return p.random(round).Uint64() }

// random cannot be run backwards, so one deal gives away no other.
func (p Plan) random(round int) *rand.Rand {
	var seed [32]byte
	binary.LittleEndian.PutUint64(seed[:], p.Seed)
	binary.LittleEndian.PutUint64(seed[8:], uint64(round))
	return rand.New(rand.NewChaCha8(seed))
}

// Round lists a round's games: each group of bots in each of its seat orders.
// Only Swiss looks at history, which must hold all earlier rounds.
func (p Plan) Round(round int, history *History) []Lineup {
	var games []Lineup
	for _, game := range (Schedule{Plan: p}).Games(round, history) {
		games = append(games, game.Lineup)
	}
	return games
}
