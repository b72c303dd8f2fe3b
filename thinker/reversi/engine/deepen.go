package engine

import "agon/thinker/reversi/board8"

const (
	// solveAhead is how many plies further than an estimating search one to the
	// game's end gets in about the same time: the last plies hardly branch.
	solveAhead = 11
	// From so many empty squares on, a selective pass saves the exact one more than it costs.
	hastyFrom   = 17
	carefulFrom = 22
	// aspiration is how far a score is expected to move from one depth to the next.
	aspiration = disc * 3 / 2
)

// A deepening is the series of ever better searches of one board.
type deepening struct {
	*Engine
	Result
	board    board8.Board
	improved func(board8.Square)
}

func (d *deepening) run() {
	empties := d.board.Empty().Count()
	for depth := 1; depth == 1 || depth+solveAhead <= empties; depth++ {
		if !d.aspire(depth, hasty) {
			return
		}
	}
	if empties >= hastyFrom && !d.aspire(empties, hasty) || empties >= carefulFrom && !d.aspire(empties, careful) {
		return
	}
	d.Exact = d.aspire(empties, certain)
}

// aspire searches in a narrow window around the last score, and moves the
// window until the new score lies inside. It reports whether time allowed that.
func (d *deepening) aspire(depth int, c certainty) bool {
	root := node{board: d.board, key: keyOf(d.board), empties: d.board.Empty().Count(), depth: depth, root: true}
	guess, width := d.Score, aspiration
	switch depth {
	case 1:
		width = 2 * infinity
	case root.empties:
		// Every final lead is even, so this window holds just one.
		guess, width = (guess+wipeout+disc)/(2*disc)*(2*disc)-wipeout, 1
	}
	root.alpha, root.beta = max(guess-width, -infinity), min(guess+width, infinity)
	for {
		n, complete := d.searchRoot(root, c, d.Move)
		d.prefer(n.move)
		switch {
		case !complete:
			return false
		case n.best <= root.alpha:
			root.alpha, root.beta = max(n.best-width, -infinity), n.best+1
		case n.best >= root.beta:
			root.alpha, root.beta = n.best-1, min(n.best+width, infinity)
		default:
			d.Score = n.best
			return true
		}
		// Selective searches can contradict each other, so their window must end up whole.
		if c != certain {
			if width *= 2; width > 8*disc {
				root.alpha, root.beta = -infinity, infinity
			}
		}
	}
}

// prefer takes a move that has proved better than the window's floor. The
// previous best was searched first, so even an unfinished pass can be trusted.
func (d *deepening) prefer(move board8.Square) {
	if move == board8.NoSquare || move == d.Move {
		return
	}
	if d.Move = move; d.improved != nil {
		d.improved(move)
	}
}
