package engine

import "agon/thinker/reversi/board8"

// A certainty says how sure a shallow search must be before it may stand in
// for a deep one.
type certainty uint8

const (
	hasty certainty = iota
	careful
	certain // never
)

// tenthsOfSigma is each certainty's margin, in standard deviations.
var tenthsOfSigma = [...]score{hasty: 10, careful: 18}

// probCutDepth is the least depth at which ProbCut is tried.
const probCutDepth = 3

// probCut ends a node with a null window if a shallow search lands so far
// outside the window that the deep one would hardly come back.
func (w *worker) probCut(n *node, moves board8.Set) (score, bool) {
	// The shallow depth has the deep one's parity, as who moves last sways a score.
	shallow := n.depth/4*2 + n.depth%2
	if n.depth == n.empties {
		shallow = n.depth/6*2 + n.depth%2
	}
	margin := sigma(n.empties, n.depth, shallow) * tenthsOfSigma[w.certainty] / 10
	estimate := w.weights.Evaluate(n.board, moves)
	if high := n.beta + margin; estimate >= n.beta && high < wipeout && w.search(n.board, moves, shallow, high-1, high) >= high {
		return n.beta, true
	}
	if low := n.alpha - margin; estimate <= n.alpha && low > -wipeout && w.search(n.board, moves, shallow, low, low+1) <= low {
		return n.alpha, true
	}
	return 0, false
}

// sigma approximates the standard deviation of the difference between the
// scores at two depths.
func sigma(empties, depth, shallow int) score {
	return score(max(42-2*empties/3, 10) + 3*(depth-shallow)/2)
}
