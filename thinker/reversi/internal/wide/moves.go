package wide

import rules "agon/game/reversi"

// board is a position as the side to move sees it.
type board struct{ own, rival bitboard }

func boardOf(p *rules.Position) board {
	var b board
	for row := range int(p.Size()) {
		for col := range int(p.Size()) {
			s := rules.Square{Col: col, Row: row}
			switch p.At(s) {
			case p.ToMove.Disc():
				b.own = b.own.or(squareOf(s).bit())
			case p.ToMove.Opponent().Disc():
				b.rival = b.rival.or(squareOf(s).bit())
			}
		}
	}
	return b
}

func (b board) pass() board { return board{own: b.rival, rival: b.own} }

// axis is a line of play, in both of its directions.
type axis struct {
	step  uint     // the distance in bits between neighbours
	inner bitboard // the squares that have a neighbour on both sides, where alone a disc can turn
}

// geometry generates moves on a board of one size.
type geometry struct {
	all  bitboard
	axes [4]axis
}

func newGeometry(size rules.Size) *geometry {
	last := int(size) - 1
	inside := rectangle(1, 1, last-1, last-1)
	return &geometry{
		all: rectangle(0, 0, last, last),
		axes: [...]axis{
			{1, rectangle(1, 0, last-1, last)},
			{uint(stride), rectangle(0, 1, last, last-1)},
			{uint(stride - 1), inside},
			{uint(stride + 1), inside},
		},
	}
}

// rectangle returns the squares between two corners, both included.
func rectangle(left, bottom, right, top int) bitboard {
	var set bitboard
	for row := bottom; row <= top; row++ {
		for col := left; col <= right; col++ {
			set = set.or(squareOf(rules.Square{Col: col, Row: row}).bit())
		}
	}
	return set
}

func (g *geometry) empty(b board) bitboard { return g.all.without(b.own.or(b.rival)) }

// moves returns the squares on which the side to move can play.
func (g *geometry) moves(b board) (moves bitboard) {
	findMoves(g, &b, &moves)
	return moves
}

// play returns the board after a legal move, as the other side sees it.
func (g *geometry) play(b board, move square) board {
	playMove(g, &b, &singles[move])
	return b
}

var singles = func() (singles [stride * stride]bitboard) {
	for s := range singles {
		singles[s] = square(s).bit()
	}
	return singles
}()

func findMovesPortable(g *geometry, b *board, moves *bitboard) {
	var reached bitboard
	for i := range g.axes {
		step, turnable := g.axes[i].step, b.rival.and(g.axes[i].inner)
		for run := b.own.up(step).and(turnable); !run.none(); run = run.and(turnable) {
			run = run.up(step)
			reached = reached.or(run)
		}
		for run := b.own.down(step).and(turnable); !run.none(); run = run.and(turnable) {
			run = run.down(step)
			reached = reached.or(run)
		}
	}
	*moves = reached.and(g.empty(*b))
}

func playMovePortable(g *geometry, b *board, move *bitboard) {
	disc := *move
	gained := disc
	for i := range g.axes {
		step, turnable := g.axes[i].step, b.rival.and(g.axes[i].inner)
		var above, below bitboard
		end := disc.up(step)
		for ; end.meets(turnable); end = end.up(step) {
			above = above.or(end)
		}
		if end.meets(b.own) {
			gained = gained.or(above)
		}
		for end = disc.down(step); end.meets(turnable); end = end.down(step) {
			below = below.or(end)
		}
		if end.meets(b.own) {
			gained = gained.or(below)
		}
	}
	*b = board{own: b.rival.without(gained), rival: b.own.or(gained)}
}

// touching returns the squares that lie next to one of set on a line along
// which they can be turned.
func (g *geometry) touching(set bitboard) bitboard {
	const row = uint(stride)
	sideways := set.up(1).or(set.down(1))
	return sideways.and(g.axes[0].inner).or(set.up(row).or(set.down(row)).and(g.axes[1].inner)).
		or(sideways.up(row).or(sideways.down(row)).and(g.axes[2].inner))
}
