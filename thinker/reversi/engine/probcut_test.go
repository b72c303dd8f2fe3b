package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"agon/thinker/reversi/board8"
)

// likelyGame returns the boards of a seeded game, by their empty squares. Most of
// its moves look one ply ahead, and the rest are random.
func likelyGame(w *worker, seed uint64) map[int]board8.Board {
	boards, random := map[int]board8.Board{}, rand.New(rand.NewPCG(seed, 0))
	for b := withEmpties(52, seed); b.Moves() != 0; {
		boards[b.Empty().Count()] = b
		next, least, noise := b, math.MaxInt, max(1, random.IntN(8)/7*int(wipeout))
		for moves := b.Moves(); moves != 0; moves = moves.Rest() {
			child := b.Play(moves.First())
			if cost := int(w.search(child, child.Moves(), 0, -infinity, infinity)) + random.IntN(noise); cost < least {
				next, least = child, cost
			}
		}
		b = next
	}
	return boards
}

// BenchmarkSpreads prints the tables of probcut.go for the built-in network.
func BenchmarkSpreads(b *testing.B) {
	const games, deepest = 120, 8
	e := New(Options{TableBytes: 1 << 20})
	e.expired = func(int64) bool { return false }
	w := e.workers[0]
	w.certainty = certain
	var played []map[int]board8.Board
	for seed := range uint64(games) {
		played = append(played, likelyGame(w, seed))
	}
	// spreadsAt returns the root of the mean squared difference from the shallow search, for each depth.
	spreadsAt := func(empties int, depths ...int) (spreads []int) {
		squares, count := make([]float64, len(depths)), 0.0
		for _, game := range played {
			board, reached := game[empties]
			if !reached {
				continue
			}
			clear(e.table.buckets)
			var scores []score
			for depth := range min(depths[len(depths)-1], deepest) + 1 {
				scores = append(scores, w.search(board, board.Moves(), depth, -infinity, infinity))
			}
			for i, depth := range depths {
				deep := scores[min(depth, deepest)]
				if depth == empties {
					deep = New(Options{TableBytes: 1 << 20}).Search(board, Control{}).Score
				}
				squares[i] += math.Pow(float64(deep-scores[shallowDepth(depth, empties)]), 2)
			}
			count++
		}
		for _, sum := range squares {
			spreads = append(spreads, int(math.Round(math.Sqrt(sum/count))))
		}
		return spreads
	}
	for empties := 12; empties < 56; empties += 8 {
		fmt.Println(empties, "empty:", spreadsAt(empties, 2, 3, 4, 5, 6, 7, 8))
	}
	for _, empties := range []int{12, 15, 18} {
		fmt.Println(empties, "empty, to the end:", spreadsAt(empties, empties))
	}
}
