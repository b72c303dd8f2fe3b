package wide

import (
	"testing"

	"pgregory.net/rapid"

	rules "agon/game/reversi"
)

// anyBoard draws boards that no game need reach, with long runs among them.
func anyBoard(t *rapid.T, g *geometry) board {
	word := func() uint64 { return rapid.Uint64().Draw(t, "word") * 0x9e3779b97f4a7c15 }
	scatter := func() bitboard { return bitboard{word(), word(), word(), word()}.and(g.all) }
	rival := scatter()
	for range rapid.IntRange(0, 3).Draw(t, "density") {
		rival = rival.or(scatter())
	}
	return board{scatter().without(rival), rival}
}

func TestKernelsAgreeWithThePortablePath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := newGeometry(rapid.SampledFrom(allSizes).Draw(t, "size"))
		b := anyBoard(t, g)
		var moves bitboard
		if findMovesPortable(g, &b, &moves); g.moves(b) != moves {
			t.Fatalf("%x has moves %x, want %x", b, g.moves(b), moves)
		}
		for move := range moves.squares {
			want := b
			if playMovePortable(g, &want, &singles[move]); g.play(b, move) != want {
				t.Fatalf("%d on %x gives %x, want %x", move, b, g.play(b, move), want)
			}
		}
	})
}

func TestTransposedBoardsScoreAlike(t *testing.T) {
	transpose := func(set bitboard) (image bitboard) {
		for s := range set.squares {
			image = image.or(squareOf(rules.Square{Col: s.onBoard().Row, Row: s.onBoard().Col}).bit())
		}
		return image
	}
	e := New(12)
	rapid.Check(t, func(t *rapid.T) {
		b := anyBoard(t, e.geometry)
		image := board{transpose(b.own), transpose(b.rival)}
		var f, g features
		e.read(b, 3, 4, &f)
		if e.read(image, 3, 4, &g); e.weights.sum(&f) != e.weights.sum(&g) {
			t.Fatalf("%x has %v, but its image %v", b, f, g)
		}
	})
}
