package engine

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/memory"
	"agon/thinker/reversi/pattern"
)

// The routines named solve are exact, but answer only whether a score is above
// alpha: they return a lower bound if it is, and else an upper one.

const (
	// solverEmpties is the most empty squares that solve takes.
	solverEmpties = 11
	// parityEmpties is the most at which sorting the moves costs more than it saves.
	parityEmpties = 5
)

// A memo is a thread's own record of a solved board: bounds on its lead in the
// lowest two bytes, and the rest of its key above them. The shared table is too far
// from the processor for boards this cheap, so the memos are few enough for its own caches.
type memo uint64

const memos = 1 << 14

func memoOf(k key, lower, upper score) memo {
	return memo(k)&^0xffff | memo(uint8(lower/disc))<<8 | memo(uint8(upper/disc))
}

// bounds returns what m says about the board with a key, which may be nothing.
func (m memo) bounds(k key) (lower, upper score) {
	if (m^memo(k))>>16 != 0 {
		return -wipeout, wipeout
	}
	return score(int8(m>>8)) * disc, score(int8(m)) * disc
}

// solve tries first the moves that leave the rival the fewest replies.
func (w *worker) solve(b board8.Board, moves board8.Set, empties int, alpha score) score {
	if empties <= parityEmpties {
		return w.solveByParity(b, moves, empties, alpha)
	}
	w.nodes++
	if moves == 0 {
		if moves = b.Pass().Moves(); moves == 0 {
			return pattern.Final(b)
		}
		return -w.solve(b.Pass(), moves, empties, -alpha-1)
	}
	k := keyOf(b)
	m := &w.memos[k%memos]
	if bound := stabilityBound(b, empties, alpha); bound <= alpha {
		return bound
	}
	lower, upper := m.bounds(k)
	if lower > alpha {
		return lower
	} else if upper <= alpha {
		return upper
	}

	c := &w.frames[empties].Children
	b.Expand(moves, c)
	var ranks [solverEmpties]rank
	q := queue(ranks[:moves.Count()])
	for i := range q {
		if q[i] = rank(i); empties-1 > parityEmpties {
			memory.Fetch(&w.memos[keyOf(c.Board(i))%memos])
		}
	}
	q.addBurdens(c, oddQuadrants(b.Empty()))
	best := -infinity
	for n := range q {
		i := q.pick(n)
		if best = max(best, -w.solve(c.Board(i), c.Replies[i], empties-1, -alpha-1)); best > alpha {
			*m = memoOf(k, best, upper)
			return best
		}
	}
	*m = memoOf(k, lower, best)
	return best
}

// stabilityBound returns an upper bound on the score, from the rival's stable
// discs. It counts them only where they are likely to bring it down to alpha.
func stabilityBound(b board8.Board, empties int, alpha score) score {
	if wipeout-2*disc*score(b.Rival.Count()-empties/2) > alpha {
		return wipeout
	}
	return wipeout - 2*disc*score(b.Stable().Count())
}
