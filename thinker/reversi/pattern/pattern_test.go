package pattern

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/shape"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func anyBoard(t *rapid.T) board8.Board {
	scatter := func() board8.Set { return board8.Set(rapid.Uint64().Draw(t, "set") * 0x9e3779b97f4a7c15) }
	filled, extra, own := scatter(), scatter(), scatter()
	filled |= extra & scatter()
	return board8.Board{Own: filled & own, Rival: filled &^ own}
}

func evaluate(b board8.Board) Score { return Trained().Evaluate(b, b.Moves()) }

func TestWeightsFitTheShapes(t *testing.T) {
	if got := len(Trained()); got != Phases*PhaseSize || got >= 3_000_000 {
		t.Errorf("the weights have %d bytes, want %d and under 3 MB", got, Phases*PhaseSize)
	}
	if last := placed.start[placements-1] + uint32(shape.PowerOf3(len(shapes[len(shapes)-1]))); last != mobilityStart {
		t.Errorf("the shapes end at %d, want %d", last, mobilityStart)
	}
}

func TestEvaluateAddsWhatTheTrainerFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b, sum := anyBoard(t), Score(0)
		for _, i := range Indexes(b) {
			sum += Score(int8(Trained()[Phase(b.Empty().Count())*PhaseSize+int(i)]))
		}
		if got := evaluate(b); got != min(max(sum, Disc-Wipeout), Wipeout-Disc) {
			t.Fatalf("%x scores %d, but its weights add up to %d", b, got, sum)
		}
	})
}

func TestSymmetricBoardsScoreAlike(t *testing.T) {
	// Repeated, these two reach all eight symmetries.
	mirror := func(s board8.Set) board8.Set { return board8.Set(bits.ReverseBytes64(uint64(s))) }
	transpose := func(s board8.Set) (image board8.Set) {
		for ; s != 0; s = s.Rest() {
			image |= (s.First()%8*8 + s.First()/8).Set()
		}
		return image
	}
	rapid.Check(t, func(t *rapid.T) {
		b := anyBoard(t)
		for _, turn := range []func(board8.Set) board8.Set{mirror, transpose} {
			if image := (board8.Board{Own: turn(b.Own), Rival: turn(b.Rival)}); evaluate(image) != evaluate(b) {
				t.Fatalf("%x scores %d, but its image %d", b, evaluate(b), evaluate(image))
			}
		}
	})
}
