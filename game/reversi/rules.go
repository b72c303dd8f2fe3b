package reversi

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
)

var directions = [...]Square{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}

func (s Square) step(direction Square) Square {
	return Square{s.Col + direction.Col, s.Row + direction.Row}
}

// enclosed counts the discs that c turns in one direction by playing at from.
func (b *Board) enclosed(c Color, from, direction Square) int {
	count := 0
	square := from.step(direction)
	for b.At(square) == c.Opponent().Disc() {
		count++
		square = square.step(direction)
	}
	if count == 0 || b.At(square) != c.Disc() {
		return 0
	}
	return count
}

func (b *Board) legal(c Color, square Square) bool {
	return b.At(square) == Empty && slices.ContainsFunc(directions[:], func(direction Square) bool {
		return b.enclosed(c, square, direction) > 0
	})
}

// eachMove yields the legal moves of c, row by row from A1, until told to stop.
func (b *Board) eachMove(c Color, yield func(Square) bool) {
	for row := range int(b.size) {
		for col := range int(b.size) {
			if square := (Square{col, row}); b.legal(c, square) && !yield(square) {
				return
			}
		}
	}
}

func (b *Board) canMove(c Color) (can bool) {
	b.eachMove(c, func(Square) bool {
		can = true
		return false
	})
	return can
}

// Position is a board and the side to move. Play makes a pass for a side that
// has no move, so in a game that began with Start the side to move lacks a
// move only when the game is over.
type Position struct {
	Board
	ToMove Color
}

// Start returns the position before the first move. The size must pass Check.
func Start(size Size, first Color) Position {
	p := Position{Board: Board{size: size}, ToMove: first}
	low, high := size/2-1, size/2
	p.cells[high][low], p.cells[low][high] = WhiteDisc, WhiteDisc
	p.cells[low][low], p.cells[high][high] = BlackDisc, BlackDisc
	return p
}

// Moves returns the legal moves of the side to move, row by row from A1.
func (p *Position) Moves() []Square {
	return slices.Collect(func(yield func(Square) bool) { p.eachMove(p.ToMove, yield) })
}

// Over reports whether neither side can move.
func (p *Position) Over() bool { return !p.canMove(p.ToMove) && !p.canMove(p.ToMove.Opponent()) }

// Play makes a move for the side to move, which keeps the turn if its opponent
// must pass. An illegal move changes nothing, and the error says why it is illegal.
func (p *Position) Play(square Square) error {
	mover := p.ToMove
	switch {
	case !p.size.holds(square):
		return fmt.Errorf("%v is off the %dx%d board", square, p.size, p.size)
	case p.At(square) != Empty:
		return fmt.Errorf("%v is occupied", square)
	case !p.legal(mover, square):
		return fmt.Errorf("%v turns no disc", square)
	}
	for _, direction := range directions {
		turned := square
		for range p.enclosed(mover, square, direction) {
			turned = turned.step(direction)
			p.cells[turned.Row][turned.Col] = mover.Disc()
		}
	}
	p.cells[square.Row][square.Col] = mover.Disc()
	if p.canMove(mover.Opponent()) {
		p.ToMove = mover.Opponent()
	}
	return nil
}

// PlayChain makes moves that are all by the side to move, which is legal only
// if the opponent must pass between them. It makes all of them or none.
func (p *Position) PlayChain(chain []Square) error {
	next := *p
	for i, square := range chain {
		if next.ToMove != p.ToMove {
			return fmt.Errorf("%v cannot follow %v, because %v does not have to pass", square, chain[i-1], next.ToMove)
		}
		if err := next.Play(square); err != nil {
			return err
		}
	}
	*p = next
	return nil
}

// Opening returns up to plies random moves from Start(size, first), the same
// for the same arguments. It stops short where every move would end the game.
func Opening(size Size, first Color, plies int, seed uint64) []Square {
	random := rand.New(rand.NewPCG(seed, uint64(size)))
	position := Start(size, first)
	var opening []Square
	for range plies {
		moves := slices.DeleteFunc(position.Moves(), func(move Square) bool {
			next := position
			return next.Play(move) != nil || next.Over()
		})
		if len(moves) == 0 {
			break
		}
		move := moves[random.IntN(len(moves))]
		_ = position.Play(move) // tried above
		opening = append(opening, move)
	}
	return opening
}

// MaxPositionBytes is the most that Position.MarshalBinary returns.
const MaxPositionBytes = 2 + int(MaxSize*MaxSize)

// MarshalBinary encodes the position for a thinker: the size, the side to
// move, then one byte a square. It never fails.
func (p Position) MarshalBinary() ([]byte, error) {
	data := []byte{byte(p.size), byte(p.ToMove)}
	for _, row := range p.cells[:p.size] {
		for _, cell := range row[:p.size] {
			data = append(data, byte(cell))
		}
	}
	return data, nil
}

// UnmarshalBinary decodes what MarshalBinary wrote, and refuses anything else.
func (p *Position) UnmarshalBinary(data []byte) error {
	malformed := errors.New("the bytes are not a Reversi position")
	if len(data) < 2 {
		return malformed
	}
	size, toMove, cells := Size(data[0]), Color(data[1]), data[2:]
	if size.Check() != nil || toMove > White || len(cells) != int(size*size) || Cell(slices.Max(cells)) > WhiteDisc {
		return malformed
	}
	*p = Position{Board: Board{size: size}, ToMove: toMove}
	for i, cell := range cells {
		p.cells[i/int(size)][i%int(size)] = Cell(cell)
	}
	return nil
}
