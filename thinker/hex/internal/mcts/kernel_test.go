package mcts

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/thinker/hex/internal/board"
)

func TestKernelsEqualThePortableLoops(t *testing.T) {
	const points = 4
	edges := rapid.Custom(func(t *rapid.T) edge {
		count := func() float32 { return float32(rapid.IntRange(0, 20).Draw(t, "count")) }
		point := board.Point(rapid.IntRange(0, points-1).Draw(t, "point"))
		return edge{point: point, games: count(), wins: count(), raveGames: 1 + count(), raveWins: count(), bonus: count() / 8}
	})
	rapid.Check(t, func(t *rapid.T) {
		got := rapid.SliceOfN(edges, 1, 40).Draw(t, "edges")
		if best, want := bestEdge(got), bestFrom(got, 0, 0, 0); best != want {
			t.Fatalf("chose edge %d, want %d", best, want)
		}
		want, sets := slices.Clone(got), rapid.SliceOfN(rapid.Make[lanes](), points+3, points+3).Draw(t, "lanes")
		white, flip, played, won := sets[3:], sets[0], sets[1], sets[2]
		credit(got, white, flip, played, won)
		if creditPortable(want, white, flip, played, won); !slices.Equal(got, want) {
			t.Fatalf("credited %v, want %v", got, want)
		}
	})
}
