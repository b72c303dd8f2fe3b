// Package gametest plays Reversi moves for tests.
package gametest

import (
	"pgregory.net/rapid"

	rules "agon/game/reversi"
)

// MustPlay plays a move, and fails the test if it is illegal.
func MustPlay(t rapid.TB, p *rules.Position, move rules.Square) {
	t.Helper()
	if err := p.Play(move); err != nil {
		t.Fatal(err)
	}
}

// After returns the position at the end of a seeded opening.
func After(t rapid.TB, size rules.Size, plies int, seed uint64) rules.Position {
	p := rules.Start(size, rules.Black)
	for _, move := range rules.Opening(size, rules.Black, plies, seed) {
		MustPlay(t, &p, move)
	}
	return p
}
