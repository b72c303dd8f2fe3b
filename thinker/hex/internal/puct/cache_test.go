package puct

import (
	"math"
	"math/rand/v2"
	"testing"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/board/boardtest"
	"agon/thinker/hex/internal/proof"
)

func TestAKeyStandsForOnePosition(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 0)), map[key]string{}
	for i := range 600 {
		b := board.Blank(2 + i%4)
		b.Turn = board.Colour(i / 4 % 2)
		for k := keyOf(b); len(b.Vacant) > 0; {
			p := b.Vacant[random.IntN(len(b.Vacant))]
			k = k.after(p, b.Turn)
			if b.Play(p); k != keyOf(b) {
				t.Fatalf("game %d: the key depends on the order of the moves", i)
			}
			position := string(rune(b.Turn)) + string(b.Colours)
			if other, found := seen[k]; found && other != position {
				t.Fatalf("game %d: two positions share a key", i)
			}
			seen[k] = position
		}
	}
}

func TestAProofOutlastsTheTree(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(2, 0)), map[proof.Outcome]bool{}
	for i := range 10 {
		tree, b := newTree(t, 1, math.MaxInt, 1), boardtest.Scattered(6, 1+i%2, random)
		for tree.SetRoot(b); tree.root.outcome == proof.Unknown; {
			simulate(tree, 100)
		}
		outcome, move, heldOut := tree.Outcome()
		tree.Restart(b)
		if o, m, h := tree.Outcome(); o != outcome || m != move || h != heldOut {
			t.Fatalf("position %d: %v, %v, %v; want %v, %v, %v", i, o, m, h, outcome, move, heldOut)
		}
		seen[outcome] = true
	}
	if len(seen) != 2 {
		t.Errorf("the positions had only %v", seen)
	}
}
