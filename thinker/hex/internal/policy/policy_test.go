package policy

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/thinker/hex/internal/board"
)

func TestWeightsFileFitsTheFeatures(t *testing.T) {
	if len(trained) != featureCount || !bytes.Equal(Trained().Encode(), trained) {
		t.Errorf("weights.bin has %d bytes for %d features: run the trainer", len(trained), featureCount)
	}
}

func TestExp(t *testing.T) {
	for x := -80.0; x <= 80; x += 0.01 {
		if ratio := float64(Exp(float32(x))) / math.Exp(x); math.Abs(ratio-1) > 0.004 {
			t.Fatalf("Exp(%v) is off by a factor of %v", x, ratio)
		}
	}
}

func TestWhiteSeesTheMirrorImageAsBlackDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, mirror := board.Blank(11), board.Blank(11)
		mirror.Turn = board.White
		across := func(p board.Point) board.Point {
			x, y := b.XY(p)
			return b.At(y, x)
		}
		for range rapid.IntRange(1, 60).Draw(t, "stones") {
			p := rapid.SampledFrom(b.Vacant).Draw(t, "point")
			b.Play(p)
			mirror.Play(across(p))
		}
		for _, p := range b.Vacant {
			// A cell as near to one edge as to another belongs to Black's in both views.
			if x, y := b.XY(p); min(x, 10-x) == min(y, 10-y) {
				continue
			}
			if ours, theirs := AppendPrior(nil, b, p), AppendPrior(nil, mirror, across(p)); !slices.Equal(ours, theirs) {
				t.Fatalf("%v has features %v, and its image %v", b.Move(p).Cell, ours, theirs)
			}
		}
	})
}

func TestPlayoutsSaveBridgesAndDoNotAllocate(t *testing.T) {
	const playouts = 400
	p, random := New(Trained()), board.Random(1)
	for name, cells := range map[string][][2]int{ // the moves, and last the answer
		"between stones":  {{4, 5}, {9, 9}, {6, 4}, {5, 4}, {5, 5}},
		"to Black's edge": {{1, 3}, {0, 3}, {0, 4}},
		"to White's edge": {{1, 1}, {3, 9}, {2, 10}, {3, 10}},
	} {
		start, b, saved := board.Blank(11), &board.Board{}, 0
		for _, cell := range cells[:len(cells)-1] {
			start.Play(start.At(cell[0], cell[1]))
		}
		answer := cells[len(cells)-1]
		allocations := testing.AllocsPerRun(playouts, func() {
			b.CopyFrom(start)
			p.PlayOut([]*board.Board{b}, &random)
			if b.Colours[b.At(answer[0], answer[1])] == start.Turn {
				saved++
			}
		})
		if allocations > 0 || len(b.Vacant) > 0 || saved < playouts*3/4 {
			t.Errorf("%s: saved %d times, with %v allocations", name, saved, allocations)
		}
	}
}
