package hex

import (
	"errors"
	"fmt"
	"slices"
)

// MaxSize is the side of the largest board. The smallest has one cell.
const MaxSize = 256

// ErrSwap is Play's error for a swap that is not White's first move.
var ErrSwap = errors.New("only White's first move may be a swap")

// stone is what a cell holds: nothing, or stoneOf a player.
type stone uint8

const noStone stone = 0

func stoneOf(p Player) stone { return stone(p) + 1 }

// Position is a board and the moves that led to it. Make one with NewPosition.
type Position struct {
	size   int
	stones []stone // by y*size + x
	moves  []Move
	chains chains
	won    bool
}

// CheckSize returns an error unless size is the side of a legal board.
func CheckSize(size int) error {
	if size < 1 || size > MaxSize {
		return fmt.Errorf("board size %d is not from 1 to %d", size, MaxSize)
	}
	return nil
}

// NewPosition returns the empty board of size by size cells, with Black to move.
func NewPosition(size int) (*Position, error) {
	if err := CheckSize(size); err != nil {
		return nil, err
	}
	return &Position{size: size, stones: make([]stone, size*size), chains: newChains(size)}, nil
}

// Clone returns a copy that shares nothing with p.
func (p *Position) Clone() *Position {
	clone := *p
	clone.stones = slices.Clone(p.stones)
	clone.moves = slices.Clone(p.moves)
	clone.chains = slices.Clone(p.chains)
	return &clone
}

// Size returns the number of cells along a side.
func (p *Position) Size() int { return p.size }

// Moves returns the moves so far. The caller must not change them.
func (p *Position) Moves() []Move { return slices.Clip(p.moves) }

// Turn returns the player to move.
func (p *Position) Turn() Player { return Player(len(p.moves) % 2) }

// CanSwap reports whether a swap is legal now.
func (p *Position) CanSwap() bool { return len(p.moves) == 1 && !p.won }

// Vacant returns the number of empty cells.
func (p *Position) Vacant() int {
	placed := len(p.moves)
	if placed > 1 && p.moves[1].Swap {
		placed--
	}
	return len(p.stones) - placed
}

// At returns the owner of the stone on (x,y). It reports false if that cell is
// empty or off the board.
func (p *Position) At(x, y int) (owner Player, taken bool) {
	if x < 0 || y < 0 || x >= p.size || y >= p.size || p.stones[y*p.size+x] == noStone {
		return 0, false
	}
	return Player(p.stones[y*p.size+x] - 1), true
}

// Winner returns the player whose edges are joined, and false if there is none yet.
func (p *Position) Winner() (winner Player, over bool) {
	if !p.won {
		return 0, false
	}
	return p.Turn().Opponent(), true
}

// Check returns why the player to move may not play move, or nil if it may.
func (p *Position) Check(move Move) error {
	cell, side := move.Cell, uint32(p.size)
	switch {
	case p.won:
		return errors.New("the game is over")
	case move.Swap && !p.CanSwap():
		return ErrSwap
	case move.Swap:
		return nil
	case cell.X >= side || cell.Y >= side:
		return fmt.Errorf("%v is off the board, whose coordinates run from 0 to %d", cell, side-1)
	}
	if owner, taken := p.At(int(cell.X), int(cell.Y)); taken {
		return fmt.Errorf("%v already holds %v's stone", cell, owner)
	}
	return nil
}

// Play makes a move for the player to move. An illegal move changes nothing and
// returns Check's error. A swap turns Black's stone white where it lies.
func (p *Position) Play(move Move) error {
	if err := p.Check(move); err != nil {
		return err
	}
	cell := move.Cell
	if move.Swap {
		cell = p.moves[0].Cell
		p.chains = newChains(p.size)
	}
	p.put(p.Turn(), int(cell.X), int(cell.Y))
	p.moves = append(p.moves, move)
	return nil
}

// put sets a stone, joins it to its friends and edges, and notes a win.
func (p *Position) put(player Player, x, y int) {
	here := y*p.size + x
	p.stones[here] = stoneOf(player)
	for _, step := range Directions() {
		if owner, taken := p.At(x+step.X, y+step.Y); taken && owner == player {
			p.chains.join(here, here+step.Y*p.size+step.X)
		}
	}
	progress := x
	if player == White {
		progress = y
	}
	near, far := p.chains.edges(player)
	if progress == 0 {
		p.chains.join(here, near)
	}
	if progress == p.size-1 {
		p.chains.join(here, far)
	}
	p.won = p.chains.root(near) == p.chains.root(far)
}
