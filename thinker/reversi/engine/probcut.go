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

// probCutDepth is the least depth at which ProbCut is tried.
const probCutDepth = 2

// spreads holds the standard deviation of the difference between a search and the
// shallow one that stands in for it. A row is for 12, 20, 28 and so on empty
// squares, and a column for a depth from 2 up. BenchmarkSpreads measures them.
// The first row is capped at endSpread, since no search there looks that deep.
var spreads = [...][7]score{
	{46, 32, 28, 38, 38, 38, 38},
	{38, 31, 27, 24, 33, 30, 26},
	{25, 21, 22, 18, 29, 22, 20},
	{24, 20, 16, 13, 21, 18, 20},
	{20, 20, 15, 14, 25, 21, 23},
	{11, 12, 11, 10, 20, 17, 18},
}

// endSpread is the same for a search to the game's end.
const endSpread = 38

// tenthsOfSpread is each certainty's margin.
var tenthsOfSpread = [...]score{hasty: 10, careful: 19}

// margin returns how far outside the window a shallow search must land.
func (c certainty) margin(depth, empties int) score {
	const firstRow, rowStep = 12, 8
	if depth == empties {
		return endSpread * tenthsOfSpread[c] / 10
	}
	place := min(max(empties-firstRow, 0), (len(spreads)-1)*rowStep-1)
	row, column, part := place/rowStep, min(depth-probCutDepth, len(spreads[0])-1), score(place%rowStep)
	return (spreads[row][column]*(rowStep-part) + spreads[row+1][column]*part) * tenthsOfSpread[c] / (10 * rowStep)
}

// probCut ends a node with a null window if a shallow search lands so far
// outside the window that the deep one would hardly come back.
func (w *worker) probCut(n *node, moves board8.Set, estimate score) (score, bool) {
	alpha, shallow, margin := n.alpha, shallowDepth(n.depth, n.empties), w.certainty.margin(n.depth, n.empties)
	exceeds := func(bound score) bool {
		if shallow == 0 {
			return estimate > bound
		}
		return w.search(n.board, moves, shallow, bound, bound+1) > bound
	}
	if estimate > alpha {
		return alpha + 1, alpha+margin < wipeout && exceeds(alpha+margin)
	}
	return alpha, alpha-margin > -wipeout && !exceeds(alpha-margin)
}

// shallowDepth returns the depth of the search that stands in for a deeper one.
// The two have the same parity, as who moves last sways a score.
func shallowDepth(depth, empties int) int {
	if depth == empties {
		return depth/6*2 + depth%2
	}
	return depth/4*2 + depth%2
}
