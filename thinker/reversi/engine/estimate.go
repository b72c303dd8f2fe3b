package engine

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/memory"
)

// An estimate is a thread's record of an evaluation: the score in the lowest two
// bytes, and the rest of the board's key above them. Ordering, ProbCut and each
// deeper pass ask about the same boards.
type estimate uint64

const estimates = 1 << 16

// evaluate estimates a board on which the side to move has these moves.
func (w *worker) evaluate(b board8.Board, moves board8.Set) score {
	if w.network == nil {
		return w.weights.Evaluate(b, moves)
	}
	k := keyOf(b)
	known := &w.estimates[k%estimates]
	if (*known^estimate(k))>>16 != 0 {
		*known = estimate(k)&^0xffff | estimate(uint16(w.network.Evaluate(b, moves)))
	}
	return score(int16(*known))
}

// fetchEstimate prepares for evaluate, so that several records can come at once.
func (w *worker) fetchEstimate(b board8.Board) {
	if w.network != nil {
		memory.Fetch(&w.estimates[keyOf(b)%estimates])
	}
}
