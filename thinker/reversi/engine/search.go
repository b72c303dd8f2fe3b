package engine

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/pattern"
)

type score = pattern.Score

const (
	disc     = pattern.Disc
	wipeout  = pattern.Wipeout
	infinity = wipeout + 1
)

// A frame is the room that one node needs for its children.
type frame struct {
	board8.Children
	ranks [board8.Squares]rank
}

// A worker is one thread's share of a search.
type worker struct {
	frames    [board8.Squares + 1]frame             // by the number of empty squares
	killers   [board8.Squares + 1]board8.Set        // likewise: the move that last ended a search of depth 1
	gains     [len(board8.Gains{}) + 1]board8.Gains // likewise
	memos     [memos]memo
	estimates [estimates]estimate
	*Engine
	certainty certainty
	nodes     int64
	nextPoll  int64
	stopped   bool // scores mean nothing from here on
}

// A node is a board under search. Depth counts discs placed, not passes, so a
// node as deep as its board has empty squares is searched to the game's end.
type node struct {
	board          board8.Board
	key            key
	empties, depth int
	alpha, beta    score
	best           score
	move           board8.Square // the one that scored best, if above alpha
	root           bool          // needs a move, which only a search can give
}

// search is a principal variation search. It returns the board's score if that
// lies between alpha and beta, and otherwise a bound on it.
func (w *worker) search(b board8.Board, moves board8.Set, depth int, alpha, beta score) score {
	if moves == 0 {
		if moves = b.Pass().Moves(); moves == 0 {
			return pattern.Final(b)
		}
		return -w.search(b.Pass(), moves, depth, -beta, -alpha)
	}
	empties, narrow := b.Empty().Count(), beta == alpha+1
	switch {
	case depth == 0:
		w.nodes++
		return w.evaluate(b, moves)
	case depth == 1:
		return w.searchLeaves(b, moves, empties, beta)
	case depth == empties && narrow && empties <= solverEmpties && empties > 2:
		return w.solve(b, moves, empties, alpha)
	}
	if w.nodes++; w.nodes >= w.nextPoll {
		w.poll()
	}
	if w.stopped {
		return alpha
	}
	n := node{board: b, key: keyOf(b), empties: empties, depth: depth, alpha: alpha, beta: beta}
	// The table is far from the processor, so the cheapest ProbCut comes while it is fetched.
	w.table.fetch(n.key)
	cuts, estimate := narrow && w.certainty != certain, score(0)
	if cuts {
		if estimate = w.evaluate(b, moves); shallowDepth(depth, empties) == 0 {
			if value, ok := w.probCut(&n, moves, estimate); ok {
				return value
			}
			cuts = false
		}
	}
	known := w.table.find(n.key)
	if value, ok := known.settles(effortOf(depth, w.certainty), alpha, beta); ok {
		return value
	}
	if depth == empties {
		if bound := stabilityBound(b, empties, alpha); bound <= alpha {
			return bound
		}
	}
	if cuts {
		if value, ok := w.probCut(&n, moves, estimate); ok {
			return value
		}
	}
	w.searchChildren(&n, moves, known.move())
	return n.best
}

// searchLeaves is a search of depth 1. It begins with the killer move, which
// mostly spares it the work of playing the others.
func (w *worker) searchLeaves(b board8.Board, moves board8.Set, empties int, beta score) score {
	w.nodes++
	best := -infinity
	if killer := w.killers[empties]; moves&killer != 0 {
		child := b.Play(killer.First())
		if best = -w.search(child, child.Moves(), 0, -infinity, infinity); best >= beta {
			return best
		}
		moves &^= killer
	}
	f := &w.frames[empties]
	b.Expand(moves, &f.Children)
	q := queue(f.ranks[:moves.Count()])
	for i := range q {
		q[i] = rankOf(f.Replies[i].Count(), i)
		w.fetchEstimate(f.Board(i))
	}
	for at := range q {
		i := q.pick(at)
		if best = max(best, -w.search(f.Board(i), f.Replies[i], 0, -infinity, infinity)); best >= beta {
			w.killers[empties] = f.Move[i].Set()
			break
		}
	}
	return best
}

// lookUpDepth is the least depth at which all children are sought in the table first.
const lookUpDepth = 13

// searchChildren finds n's best score and move, and stores them. The hint, if
// it is legal, is tried before any work goes into the other moves.
func (w *worker) searchChildren(n *node, moves board8.Set, hint board8.Square) {
	n.best, n.move = -infinity, board8.NoSquare
	if hint != board8.NoSquare && moves&hint.Set() != 0 {
		moves &^= hint.Set()
		child := n.board.Play(hint)
		w.try(n, hint, child, child.Moves())
	}
	if moves != 0 && w.open(n) {
		f := &w.frames[n.empties]
		n.board.Expand(moves, &f.Children)
		q := queue(f.ranks[:moves.Count()])
		for i := range q {
			q[i] = rankOf(0, i)
		}
		if n.depth >= lookUpDepth && !n.root {
			w.lookUpChildren(n, &f.Children, len(q))
		}
		if len(q) > 1 && w.open(n) {
			w.rankChildren(n, &f.Children, q)
		}
		w.tryInOrder(n, &f.Children, q)
	}
	if w.stopped {
		return
	}
	lower, upper := n.best, n.best
	if n.best <= n.alpha {
		lower = -wipeout
	} else if n.best >= n.beta {
		upper = wipeout
	}
	w.table.store(n.key, findingOf(lower, upper, effortOf(n.depth, w.certainty), n.move))
}

// open reports whether n's remaining children are still worth a search.
func (w *worker) open(n *node) bool { return n.best < n.beta && !w.stopped }

// lookUpChildren closes n if the table knows a child that is good enough.
func (w *worker) lookUpChildren(n *node, c *board8.Children, count int) {
	wanted := effortOf(n.depth-1, w.certainty)
	var keys [board8.Squares]key
	for i := range count {
		keys[i] = keyOf(c.Board(i))
		w.table.fetch(keys[i])
	}
	for i := range count {
		if known := w.table.find(keys[i]); known.effort().covers(wanted) && -known.upper() >= n.beta {
			n.best, n.move = -known.upper(), c.Move[i]
			return
		}
	}
}

// try searches one child. After the first, a null window asks only whether it
// is better.
func (w *worker) try(n *node, move board8.Square, child board8.Board, replies board8.Set) {
	floor := max(n.alpha, n.best)
	var value score
	if n.best == -infinity {
		value = -w.search(child, replies, n.depth-1, -n.beta, -floor)
	} else if value = -w.search(child, replies, n.depth-1, -floor-1, -floor); floor < value && value < n.beta {
		value = -w.search(child, replies, n.depth-1, -n.beta, -floor)
	}
	if value > n.best && !w.stopped {
		if n.best = value; value > n.alpha {
			n.move = move
		}
	}
}
