package wide

import (
	"cmp"
	"slices"

	rules "agon/game/reversi"
)

const (
	// pollInterval is the number of nodes between two looks at the clock.
	pollInterval = 256
	// orderingDepth is the least depth at which sorting the moves pays.
	orderingDepth = 3
	// solveAhead is how many plies further than an estimating search an exact
	// one gets in about the same time: the last plies hardly branch.
	solveAhead = 6
)

// Plain searches to a depth, or if that is 0, for so many nodes. It publishes a
// first move at once, and then each better one. There must be a move.
func Plain(position *rules.Position, depth, nodes int, publish func(rules.Square)) {
	s, b := newSearch(position.Size(), nil), boardOf(position)
	s.expired = func() bool { return depth == 0 && s.nodes >= nodes }
	report := func(move square) { publish(move.onBoard()) }
	if depth == 0 {
		s.deepen(b, report)
		return
	}
	root := slices.Clone(s.expand(b, s.moves(b), true))
	report(root[0].move)
	s.searchRoot(root, depth, report)
}

// child is a move and the board that it leads to.
type child struct {
	board   board
	move    square
	replies int
}

// search is an iterative deepening alpha-beta search of one position. Depth
// counts discs placed, not passes, so a search as deep as the board has empty
// squares is exact.
type search struct {
	*evaluator
	expired func() bool // polled; once true, the search unwinds
	stopped bool
	nodes   int
	stack   []child // the children of every node on the current line
}

func newSearch(size rules.Size, expired func() bool) *search {
	return &search{evaluator: newEvaluator(size), expired: expired}
}

// deepen searches ever deeper, until time is up or the result
// is exact. It calls publish with a first move at once, and then with each
// better one. The side to move must have a move.
func (s *search) deepen(b board, publish func(square)) {
	root := slices.Clone(s.expand(b, s.moves(b), true))
	publish(root[0].move)
	if len(root) == 1 {
		return
	}
	empties := s.empty(b).count()
	for depth := 1; depth <= empties && !s.stopped; depth++ {
		if depth > orderingDepth && depth+solveAhead >= empties {
			depth = empties
		}
		s.searchRoot(root, depth, publish)
	}
}

// searchRoot brings the best child to the front and returns its score. The
// previous best goes first, so even an unfinished pass can only improve on it.
func (s *search) searchRoot(root []child, depth int, publish func(square)) score {
	best := -infinity
	for i, c := range root {
		value := -s.alphaBeta(c.board, depth-1, -infinity, -best)
		if s.stopped {
			break
		}
		if value > best {
			best = value
			if i > 0 {
				copy(root[1:], root[:i])
				root[0] = c
				publish(c.move)
			}
		}
	}
	return best
}

// alphaBeta returns the board's score if it lies between alpha and beta, and
// otherwise a bound on it. The result means nothing once the search has stopped.
func (s *search) alphaBeta(b board, depth int, alpha, beta score) score {
	if s.nodes++; s.nodes%pollInterval == 0 && s.expired() {
		s.stopped = true
	}
	if s.stopped || depth == 0 {
		return s.evaluate(b)
	}
	moves := s.moves(b)
	if moves.none() {
		if s.moves(b.pass()).none() {
			return finalScore(b)
		}
		return -s.alphaBeta(b.pass(), depth, -beta, -alpha)
	}
	height := len(s.stack)
	best := -infinity
	for _, c := range s.expand(b, moves, depth >= orderingDepth) {
		best = max(best, -s.alphaBeta(c.board, depth-1, -beta, -max(alpha, best)))
		if best >= beta || s.stopped {
			break
		}
	}
	s.stack = s.stack[:height]
	return best
}

// expand pushes a board's children on the stack and returns them. In order,
// those that leave the rival the fewest replies come first.
func (s *search) expand(b board, moves bitboard, inOrder bool) []child {
	height := len(s.stack)
	for move := range moves.squares {
		s.stack = append(s.stack, child{board: s.play(b, move), move: move})
	}
	children := s.stack[height:]
	if inOrder {
		for i := range children {
			children[i].replies = s.moves(children[i].board).count()
		}
		slices.SortStableFunc(children, func(a, b child) int { return cmp.Compare(a.replies, b.replies) })
	}
	return children
}
