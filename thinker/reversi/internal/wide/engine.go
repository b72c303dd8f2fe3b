// Package wide plays Reversi on boards of any size, on bitboards of four words.
// Engine is the strong player, with a learnt evaluation. Plain is the fixed one
// of the levels, with rules of thumb.
package wide

import (
	"cmp"
	"slices"

	rules "agon/game/reversi"
)

const (
	// From ratedDepth on, a node's moves go in the order of their estimates.
	// Nearer the leaves, the moves that were best elsewhere go first.
	ratedDepth = 3
	// After fullMoves, a move is first searched two plies less deep.
	fullMoves = 3
	// ratedEmpties is the least at which a search to the end sorts its moves.
	ratedEmpties = 6
	// solveBeyond is how many plies further than an estimating search an exact
	// one gets in about the same time.
	solveBeyond = 7
)

// An Engine is a principal variation search for one size of board. It remembers
// what it can from one position for the next.
type Engine struct {
	reader
	weights *weights
	table   *table
	// history counts how often each square has ended a node, by the parity of the empty squares.
	history [2][rules.MaxSize * rules.MaxSize]int
	stack   []rated // the moves of every node on the current line
	expired func() bool
	stopped bool // scores mean nothing from here on
	nodes   int
}

// A rated move goes before those of a higher cost.
type rated struct {
	move square
	cost int
}

// New returns an engine that knows nothing yet.
func New(size rules.Size) *Engine {
	return &Engine{reader: newReader(size), weights: trainedFor(size), table: new(table)}
}

// Search looks ever deeper until the result is exact or expired returns true. It
// publishes a first move at once, and then each better one. There must be a move.
func (e *Engine) Search(position *rules.Position, expired func() bool, publish func(rules.Square)) {
	b := boardOf(position)
	e.expired, e.stopped, e.stack = expired, false, e.stack[:0]
	for i := range e.history[0] {
		e.history[0][i], e.history[1][i] = e.history[0][i]/4, e.history[1][i]/4
	}
	empties := e.empty(b).count()
	root := slices.Clone(e.rate(b, e.moves(b), ratedDepth, empties))
	publish(root[0].move.onBoard())
	for depth := 1; depth < empties && !e.stopped && len(root) > 1; {
		if depth++; depth > ratedDepth && depth+solveBeyond >= empties {
			depth = empties
		}
		best := -infinity
		for i, r := range root {
			if value := e.try(e.play(b, r.move), i, depth, empties, best, infinity); value > best && !e.stopped {
				// The previous best went first, so even an unfinished pass can be trusted.
				best = value
				copy(root[1:], root[:i])
				if root[0] = r; i > 0 {
					publish(r.move.onBoard())
				}
			}
		}
	}
}

// estimate rates a board on which the side to move has these moves.
func (e *Engine) estimate(b board, moves bitboard) score {
	var f features
	if moves.none() {
		return e.search(b, 0, 0, -infinity, infinity)
	}
	e.read(b, moves.count(), e.moves(b.pass()).count(), &f)
	return e.weights.sum(&f)
}

// search returns the board's score if it lies between alpha and beta, and
// otherwise a bound on it. Depth counts discs placed, not passes.
func (e *Engine) search(b board, depth, empties int, alpha, beta score) score {
	if e.nodes++; e.nodes%pollInterval == 0 && e.expired() {
		e.stopped = true
	}
	moves := e.moves(b)
	switch {
	case e.stopped:
		return alpha
	case moves.none() && e.moves(b.pass()).none():
		return finalScore(b)
	case moves.none():
		return -e.search(b.pass(), depth, empties, -beta, -alpha)
	case depth == 0:
		return e.estimate(b, moves)
	}
	key := b.key()
	known, height := e.table.place(key), len(e.stack)
	found := entry{key: key, lower: int32(-infinity), upper: int32(infinity), depth: int16(depth)}
	best, tried := -infinity, 0
	visit := func(move square) {
		if value := e.try(e.play(b, move), tried, depth, empties, max(alpha, best), beta); value > best {
			best, found.move = value, move
		}
		tried++
	}
	if known.key == key && moves.meets(known.move.bit()) {
		switch deep := int(known.depth) >= depth; {
		case deep && score(known.lower) >= beta:
			return score(known.lower)
		case deep && score(known.upper) <= alpha:
			return score(known.upper)
		}
		moves = moves.without(known.move.bit())
		visit(known.move)
	}
	if best < beta {
		for _, r := range e.rate(b, moves, depth, empties) {
			if visit(r.move); best >= beta {
				break
			}
		}
		e.stack = e.stack[:height]
	}
	if best > alpha {
		found.lower = int32(best)
		e.history[empties%2][found.move] += depth * depth
	}
	if best < beta {
		found.upper = int32(best)
	}
	if !e.stopped {
		*known = found
	}
	return best
}

// try returns the score of a node's child, after so many others. All but the
// first are asked only whether they are better, and late ones less deeply.
func (e *Engine) try(child board, after, depth, empties int, alpha, beta score) score {
	if after >= fullMoves && depth >= ratedDepth && depth < empties {
		if value := -e.search(child, depth-3, empties-1, -alpha-1, -alpha); value <= alpha {
			return value
		}
	}
	if after > 0 && depth > 1 && beta > alpha+1 {
		if value := -e.search(child, depth-1, empties-1, -alpha-1, -alpha); value <= alpha || value >= beta {
			return value
		}
	}
	return -e.search(child, depth-1, empties-1, -beta, -alpha)
}

// rate pushes the moves on the stack, the most promising first, and returns them.
func (e *Engine) rate(b board, moves bitboard, depth, empties int) []rated {
	height := len(e.stack)
	for move := range moves.squares {
		cost := -e.history[empties%2][move]
		if depth == empties && empties >= ratedEmpties {
			cost = e.moves(e.play(b, move)).count()
		} else if depth != empties && depth >= ratedDepth {
			child := e.play(b, move)
			cost = int(e.estimate(child, e.moves(child)))
		}
		e.stack = append(e.stack, rated{move, cost})
	}
	slices.SortFunc(e.stack[height:], func(a, b rated) int { return cmp.Compare(a.cost, b.cost) })
	return e.stack[height:]
}
