// Package ladder measures and tests the levels of a bot, in one process.
package ladder

import (
	"fmt"
	"hash/crc32"
	"testing"

	"agon/internal/level"
)

// A Game plays one deal between a challenger in the given seat and a rival in
// each other. It returns the challenger's share of the point, and the moves.
type Game func(t testing.TB, deal uint64, seat int, challenger, rival level.Player) (share float64, moves string)

// A Ladder is a game's levels.
type Ladder struct {
	Top   level.Level
	Seats int
	Play  Game
}

// Step returns the share that a level takes from the one below, over every seat
// of so many deals, and a checksum of all the moves.
func (l Ladder) Step(t testing.TB, upper level.Level, deals uint64) (share float64, sum uint32) {
	for deal := range deals {
		for seat := range l.Seats {
			won, moves := l.Play(t, deal, seat, level.Player{Level: upper, Seed: deal}, level.Player{Level: upper - 1, Seed: deal})
			share += won
			sum = crc32.Update(sum, crc32.IEEETable, []byte(moves))
		}
	}
	return share / float64(deals) / float64(l.Seats), sum
}

// Measure reports each step, and fails if one is under least.
func (l Ladder) Measure(b *testing.B, deals uint64, least float64) {
	for upper := level.Level(1); upper <= l.Top; upper++ {
		share, _ := l.Step(b, upper, deals)
		b.ReportMetric(100*share, fmt.Sprintf("%%-%d-over-%d", upper, upper-1))
		if share < least {
			b.Errorf("level %d takes %.1f%% from the one below", upper, 100*share)
		}
	}
}

// Check plays a few deals of each step. The upper level must take more than an
// even share, and the moves must have the checksums given, from level 1 up:
// marks depend on a level playing the same in every release and on every machine.
func (l Ladder) Check(t *testing.T, deals uint64, sums ...uint32) {
	for upper := level.Level(1); upper <= l.Top; upper++ {
		if share, sum := l.Step(t, upper, deals); share <= 1/float64(l.Seats) || sum != sums[upper-1] {
			t.Errorf("level %d takes %.0f%% from the one below, with moves of checksum %#08x; want %#08x", upper, 100*share, sum, sums[upper-1])
		}
	}
}

// Share returns a player's share of the point, given its score and its rival's.
func Share[N ~int | ~int64](own, rival N) float64 {
	switch {
	case own > rival:
		return 1
	case own < rival:
		return 0
	}
	return 0.5
}
