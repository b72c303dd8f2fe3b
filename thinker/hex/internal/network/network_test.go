package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/board/boardtest"
)

func played(size int, cells ...[2]int) *board.Board {
	b := board.Blank(size)
	for _, cell := range cells {
		b.Play(b.At(cell[0], cell[1]))
	}
	return b
}

func TestWeightsFitTheShape(t *testing.T) {
	if !slices.Equal(Trained().Encode(), trained) {
		t.Error("weights.bin is not one network")
	}
}

func TestABridgeCountsAsJoined(t *testing.T) {
	// Black's stones reach the left edge by two bridges, and the right by one more stone.
	open := played(7, [2]int{1, 4}, [2]int{0, 0}, [2]int{3, 3})
	intruded := played(7, [2]int{1, 4}, [2]int{2, 3}, [2]int{3, 3})
	for b, want := range map[*board.Board]int{open: 1, intruded: 2, board.Blank(7): 3} {
		var r race
		if r.measure(b, board.Black); r.shortest != want {
			t.Errorf("Black needs %d stones, want %d", r.shortest, want)
		}
	}
}

func TestImagesOfAPositionAreJudgedAlike(t *testing.T) {
	const size = 9
	e, b := New(Trained()).Evaluator(), boardtest.Scattered(size, 15, rand.New(rand.NewPCG(1, 0)))
	// The image has the colours exchanged, and is transposed and turned.
	image := board.Blank(size)
	for p, colour := range b.Colours {
		if x, y := b.XY(board.Point(p)); colour <= board.White && min(x, y) >= 0 && max(x, y) < size {
			image.Put(image.At(size-1-y, size-1-x), colour.Opponent())
		}
	}
	image.Turn = b.Turn.Opponent()
	_, want := e.Evaluate(b, false, nil)
	if _, got := e.Evaluate(image, true, nil); got != want {
		t.Errorf("the image is worth %v, and the position %v", got, want)
	}
}

func TestTheNetworkKnowsTheBasics(t *testing.T) {
	e := New(Trained()).Evaluator()
	for _, size := range []int{7, 11, 13, MaxSize} {
		_, afterCentre := e.Evaluate(played(size, [2]int{size / 2, size / 2}), false, nil)
		_, afterCorner := e.Evaluate(played(size, [2]int{0, 0}), false, nil)
		if afterCentre >= afterCorner {
			t.Errorf("size %d: White has %v against the centre, and %v against a corner", size, afterCentre, afterCorner)
		}
	}
	b := played(7, [2]int{1, 4}, [2]int{3, 2}, [2]int{3, 3}, [2]int{3, 4}, [2]int{5, 2}, [2]int{2, 3})
	if priors, _ := e.Evaluate(b, false, nil); b.Vacant[slices.Index(priors, slices.Max(priors))] != b.At(2, 4) {
		t.Error("Black does not save the bridge")
	}
}

func BenchmarkEvaluate(b *testing.B) {
	const runs = 5000
	e, position := New(Trained()).Evaluator(), boardtest.Scattered(11, 20, rand.New(rand.NewPCG(1, 0)))
	var priors []float32
	for b.Loop() {
		for range runs {
			priors, _ = e.Evaluate(position, false, priors[:0])
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*runs), "µs/position")
}
