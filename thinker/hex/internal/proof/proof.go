// Package proof finds what is certain about a Hex position: the cells that cannot
// matter, the virtual connections, the moves that must be played against them,
// and by an exact search, the winner. It knows nothing of the swap.
package proof

import "agon/thinker/hex/internal/board"

// Outcome is a position's result for the player to move, under perfect play.
type Outcome uint8

// The outcomes.
const (
	Unknown Outcome = iota
	Won
	Lost
)

// Analyser studies positions without searching moves. The zero value is ready, for
// one goroutine.
type Analyser struct {
	cells     numbering
	filled    board.Board
	connector connector
	moves     set
}

// finding is what is known of a position.
type finding struct {
	outcome Outcome
	move    board.Point // wins, if the outcome is Won
	moves   set         // if it is Unknown and any move wins, one of these does
	// needed holds the cells that the winner needs, or while there is none, that
	// the opponent needs against the moves ruled out.
	needed set
}

// Analyse returns the outcome of b, and a winning move if that is Won. The board
// must have from 1 to MaxVacant empty cells.
func (a *Analyser) Analyse(b *board.Board) (Outcome, board.Point) {
	a.cells.number(b)
	f := a.study(b)
	a.moves = f.moves
	return f.outcome, f.move
}

// MustConsider reports, after Analyse returned Unknown, whether the empty cell p
// is one of the moves left. If any move wins, one of those does.
func (a *Analyser) MustConsider(p board.Point) bool { return a.moves.meets(only(a.cells.nodes[p])) }

// Finish returns the first move of the smallest winning connection that it finds
// on the stones as they stand, or NoPoint. Analyse's move wins as surely, but may
// dawdle, since it counts captured cells as played.
func (a *Analyser) Finish(b *board.Board) board.Point {
	a.cells.number(b)
	if x := a.cross(b, b.Turn, false); x.found {
		return a.keyOf(x.smallest, b)
	}
	return board.NoPoint
}

func (a *Analyser) study(b *board.Board) finding {
	a.filled.CopyFrom(b)
	fillIn(&a.filled)
	open := a.cells.vacant(&a.filled)
	filled := a.cells.vacant(b).without(open)

	theirs := a.cross(&a.filled, b.Turn.Opponent(), false)
	moves := open.and(theirs.common)
	if theirs.found && moves.empty() {
		return finding{outcome: Lost, move: board.NoPoint, needed: theirs.used.or(filled)}
	}
	if ours := a.cross(&a.filled, b.Turn, true); ours.found {
		return finding{outcome: Won, move: a.keyOf(ours.smallest, b), needed: ours.smallest.carrier.or(filled)}
	}
	return finding{move: board.NoPoint, moves: moves, needed: theirs.used.or(filled)}
}

func (a *Analyser) cross(b *board.Board, c board.Colour, anyWill bool) crossing {
	if joined := a.connector.build(b, c, &a.cells); joined {
		return crossing{found: true, smallest: threat{key: noNode}}
	}
	return a.connector.cross(anyWill)
}

// keyOf returns a move that keeps t. Where it has no key, every move does.
func (a *Analyser) keyOf(t threat, b *board.Board) board.Point {
	switch {
	case t.key != noNode:
		return a.cells.points[t.key]
	case !t.carrier.empty():
		return a.cells.points[t.carrier.first()]
	}
	return b.Vacant[0]
}
