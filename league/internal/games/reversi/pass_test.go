package reversi

import (
	"fmt"
	"testing"

	"agon/game/reversi"
)

func TestEveryBoardHasAnOpeningBeforeAPass(t *testing.T) {
	for size := reversi.MinSize; size <= reversi.MaxSize; size += 2 {
		for _, first := range []reversi.Color{reversi.White, reversi.Black} {
			t.Run(fmt.Sprint(int(size), first), func(t *testing.T) {
				opening, mover := beforePass(size, first)
				position := reversi.Start(size, first)
				for _, move := range opening {
					if err := position.Play(move); err != nil {
						t.Fatal(err)
					}
				}
				if position.ToMove != mover || position.Over() {
					t.Fatalf("after %v, %v has no move", opening, mover)
				}
				for _, move := range position.Moves() {
					if next := after(position, move); next.ToMove != mover || next.Over() {
						t.Errorf("after %v and %v, %v does not move again", opening, move, mover)
					}
				}
			})
		}
	}
}
