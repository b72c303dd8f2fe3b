package board

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/game/hex"
)

func TestAgreesWithTheRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		position, _ := hex.NewPosition(rapid.IntRange(1, 9).Draw(t, "size"))
		for {
			b := New(position)
			if b.Turn != Colour(position.Turn()) || len(b.Vacant) != position.Vacant() {
				t.Fatalf("turn %v and %d empty cells on\n%v", b.Turn, len(b.Vacant), position)
			}
			for _, p := range b.Vacant {
				if b.Patterns[p] != b.readPattern(p) {
					t.Fatalf("a stale pattern at %v on\n%v", b.Move(p).Cell, position)
				}
			}
			winning := b.WinningPoint(b.Turn)
			move := b.Move(rapid.SampledFrom(b.Vacant).Draw(t, "point"))
			if winning != NoPoint {
				move = b.Move(winning)
			} else if position.CanSwap() && rapid.Bool().Draw(t, "swap") {
				move = hex.Move{Swap: true}
			}
			err := position.Play(move)
			if _, over := position.Winner(); err != nil || over != (winning != NoPoint) {
				t.Fatalf("winning point %v, error %v on\n%v", winning, err, position)
			} else if over {
				return
			}
		}
	})
}

func TestWinnerOfFullBoards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range slices.Repeat([]int{1, 2, 3, 8, 9, 11, 16, 19, 63, 64, 65}, 100) {
		position, _ := hex.NewPosition(size)
		b := Blank(size)
		for len(b.Vacant) > 0 {
			p := b.Vacant[random.IntN(len(b.Vacant))]
			b.Play(p)
			if _, over := position.Winner(); !over {
				position.Play(b.Move(p))
			}
		}
		if want, _ := position.Winner(); b.Winner(&Chain{}) != Colour(want) {
			t.Fatalf("%v's win was missed on\n%v", want, position)
		}
	}
}
