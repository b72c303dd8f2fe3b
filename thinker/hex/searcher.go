package hex

import (
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/proof"
	"agon/thinker/hex/internal/puct"
)

// A searcher is one of the two kinds of tree.
type searcher interface {
	SetRoot(*board.Board)
	Standing() mcts.Standing
	Settle(proof.Outcome, board.Point)
	// search does a little work on every thread, again and again until enough returns true.
	search(root *board.Board, enough func() bool)
}

// byPlayouts judges a position by finishing the game at random.
type byPlayouts struct{ *mcts.Tree }

// search fills the tree's lanes, unless the board is so large that they would
// keep a thread too long from the clock.
func (p byPlayouts) search(root *board.Board, enough func() bool) {
	const batchCells = 16384
	p.Search(min(1+batchCells/len(root.Vacant), 2*mcts.Lanes), enough)
}

// byNetwork judges a position by the network.
type byNetwork struct{ *puct.Tree }

var tuning = puct.Tuning{Exploration: 1.2, Growth: 0.4, Temperature: 1.3, Doubt: 0.2, VirtualLoss: 1, AnalyseAfter: 8, Sharp: true}

// newStrongestEngine uses the network where the board and the processor allow.
// The playouts then only choose among lost moves, for which a small tree will do.
func newStrongestEngine(options mcts.Options) *engine {
	if options.Size > network.MaxSize || !network.Fast() {
		return newEngine(options)
	}
	// The network's tree leaves garbage, which needs as much room again.
	eighth := options.Memory / 8
	options.Memory = eighth
	e := newEngine(options)
	tree := puct.New(network.New(network.Trained()), puct.Options{
		Threads: options.Threads, Memory: 3 * eighth, Cached: puct.CachedIn(eighth, options.Size), Tuning: tuning,
	})
	tree.Seed(options.Seed)
	e.searcher = byNetwork{tree}
	return e
}

func (n byNetwork) search(_ *board.Board, enough func() bool) { n.Search(enough) }

// gamesPerVisit is how many playouts one verdict of the network counts as, in
// the rules for when to stop.
const gamesPerVisit = 10

// Standing names the most visited move, or before any visit the likeliest.
func (n byNetwork) Standing() mcts.Standing {
	outcome, decisive, heldOut := n.Outcome()
	if outcome != proof.Unknown {
		return mcts.Standing{Outcome: outcome, Best: decisive, BestGames: heldOut * gamesPerVisit}
	}
	choices, _ := n.Choices()
	best, second, visits := choices[0], 0, choices[0].Visits
	for _, c := range choices[1:] {
		if visits += c.Visits; c.Visits > best.Visits || c.Visits == best.Visits && c.Value > best.Value {
			best, c = c, best
		}
		second = max(second, c.Visits)
	}
	return mcts.Standing{
		Best: best.Point, BestGames: best.Visits * gamesPerVisit, WinRate: float64(best.Value+1) / 2,
		Lead: (best.Visits - second) * gamesPerVisit, Moves: len(choices), Games: visits * gamesPerVisit,
	}
}
