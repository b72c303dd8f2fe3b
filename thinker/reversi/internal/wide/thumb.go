package wide

import rules "agon/game/reversi"

// score is the worth of a board to the side to move.
type score int

const (
	won      score = 1 << 20 // above every estimate
	infinity score = 2 * won

	cornerWeight   score = 400
	anchoredWeight score = 60  // an edge disc in an unbroken run from an own corner
	diagonalWeight score = 160 // against the diagonal neighbour of an empty corner
	besideWeight   score = 50  // against an edge neighbour of an empty corner
	mobilityWeight score = 30
	frontierWeight score = 12 // against a disc that touches an empty square
)

// finalScore rates a finished game: any win above any estimate, then by the
// lead in discs.
func finalScore(b board) score {
	switch lead := score(b.own.count() - b.rival.count()); {
	case lead > 0:
		return won + lead
	case lead < 0:
		return -won + lead
	}
	return 0
}

// corner holds the squares whose worth depends on who has one corner.
type corner struct {
	itself, diagonal, beside bitboard
	edges                    [2][]bitboard // square by square, leading away from the corner
}

// evaluator estimates unfinished games on a board of one size, by rules of thumb.
type evaluator struct {
	*geometry
	corners []corner
}

func newEvaluator(size rules.Size) *evaluator {
	e := &evaluator{geometry: newGeometry(size)}
	last := int(size) - 1
	for _, origin := range []rules.Square{{}, {Col: last}, {Row: last}, {Col: last, Row: last}} {
		at := func(cols, rows int) bitboard {
			return squareOf(rules.Square{Col: distance(origin.Col, cols), Row: distance(origin.Row, rows)}).bit()
		}
		c := corner{itself: at(0, 0), diagonal: at(1, 1), beside: at(0, 1).or(at(1, 0))}
		for i := 1; i < last; i++ {
			c.edges[0] = append(c.edges[0], at(i, 0))
			c.edges[1] = append(c.edges[1], at(0, i))
		}
		e.corners = append(e.corners, c)
	}
	return e
}

func distance(a, b int) int { return max(a-b, b-a) }

// evaluate estimates a board, or rates it exactly if the game is over.
func (e *evaluator) evaluate(b board) score {
	ownMoves, rivalMoves := e.moves(b).count(), e.moves(b.pass()).count()
	if ownMoves+rivalMoves == 0 {
		return finalScore(b)
	}
	empty := e.empty(b)
	frontier := e.touching(empty)
	total := mobilityWeight*score(ownMoves-rivalMoves) - frontierWeight*b.lead(frontier)
	for i := range e.corners {
		switch c := &e.corners[i]; {
		case c.itself.meets(b.own):
			total += c.worth(b.own)
		case c.itself.meets(b.rival):
			total -= c.worth(b.rival)
		default:
			total -= diagonalWeight*b.lead(c.diagonal) + besideWeight*b.lead(c.beside)
		}
	}
	return total
}

// lead returns how many more of the squares the side to move holds than its rival.
func (b board) lead(squares bitboard) score {
	return score(b.own.and(squares).count() - b.rival.and(squares).count())
}

// worth rates the corner for the side that holds it.
func (c *corner) worth(discs bitboard) score {
	total := cornerWeight
	for _, edge := range c.edges {
		for _, disc := range edge {
			if !disc.meets(discs) {
				break
			}
			total += anchoredWeight
		}
	}
	return total
}
