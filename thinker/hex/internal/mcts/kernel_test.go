package mcts

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/thinker/hex/internal/board"
)

func TestKernelsEqualThePortableLoops(t *testing.T) {
	colours := []board.Colour{board.Black, board.White, board.Empty, board.White}
	edges := rapid.Custom(func(t *rapid.T) edge {
		count := func() float32 { return float32(rapid.IntRange(0, 20).Draw(t, "count")) }
		point := board.Point(rapid.IntRange(0, len(colours)-1).Draw(t, "point"))
		return edge{point: point, games: count(), wins: count(), raveGames: 1 + count(), raveWins: count(), bonus: count() / 8}
	})
	rapid.Check(t, func(t *rapid.T) {
		got := rapid.SliceOfN(edges, 1, 40).Draw(t, "edges")
		if best, want := bestEdge(got), bestFrom(got, 0, 0, 0); best != want {
			t.Fatalf("chose edge %d, want %d", best, want)
		}
		want, g := slices.Clone(got), &gains{{1, 0}, {2, 3}}
		credit(got, colours, g)
		if creditPortable(want, colours, g); !slices.Equal(got, want) {
			t.Fatalf("credited %v, want %v", got, want)
		}
	})
}
