package hex

import (
	"testing"

	"agon/game/hex"
)

var swap = hex.Move{Swap: true}

func TestSwapDecisionIsPerfectOnSolvedBoards(t *testing.T) {
	for size := 2; size <= 5; size++ {
		e := kind(newEngine).newTestEngine(size, 1)
		for i := range size * size {
			first := hex.Place(i%size, i/size)
			position := after(t, emptyBoard(t, size), first)
			byStaying, bySwapping := e.wins(position), !e.wins(after(t, position, swap))
			if byStaying != bySwapping && shouldSwap(size, first.Cell) != bySwapping {
				t.Errorf("size %d, %v: swapping wins: %v", size, first.Cell, bySwapping)
			}
		}
	}
}

func TestFirstStoneWinsSwappedOrNot(t *testing.T) {
	for _, size := range []int{3, 5} {
		for _, first := range firstStones(size) {
			position := after(t, emptyBoard(t, size), first)
			if e := kind(newEngine).newTestEngine(size, 1); e.wins(position) || !e.wins(after(t, position, swap)) {
				t.Errorf("White has a win after\n%v", position)
			}
		}
	}
}

func TestFirstStonesAreLegalAndVary(t *testing.T) {
	for size := 1; size <= hex.MaxSize; size++ {
		empty := emptyBoard(t, size)
		for _, first := range firstStones(size) {
			if err := empty.Check(first); err != nil {
				t.Errorf("size %d: %v", size, err)
			}
		}
	}
	e, seen := kind(newEngine).newTestEngine(11, 1), map[hex.Move]bool{}
	for range 500 {
		move, _ := e.think(emptyBoard(t, 11), 0)
		seen[move] = true
	}
	if len(seen) != 5 {
		t.Errorf("opened with %v, want five cells", seen)
	}
}

func TestSwapOnTheUsualBoard(t *testing.T) {
	e := kind(newEngine).newTestEngine(11, 1)
	for cell, want := range map[hex.Cell]bool{
		{X: 5, Y: 5}: true, {X: 2, Y: 7}: true, {X: 10, Y: 0}: true,
		{X: 0, Y: 0}: false, {X: 0, Y: 5}: false, {X: 5, Y: 10}: false,
	} {
		if move, _ := e.think(after(t, emptyBoard(t, 11), hex.Move{Cell: cell}), 0); move.Swap != want {
			t.Errorf("the answer to %v is %+v", cell, move)
		}
	}
}
