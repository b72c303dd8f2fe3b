package gtp

import (
	"fmt"

	"agon/game/hex"
)

// hexTurn translates a position. An engine's Black joins the first row to the
// last, so x is its row and y its column. Engines mirror a swapped stone and
// the course does not, so a swap is shown as a game that began with White.
func hexTurn(encoded []byte) (turn, error) {
	position, err := hex.Decode(encoded)
	if err != nil {
		return turn{}, err
	}
	if position.Size() > maxSide {
		return turn{}, fmt.Errorf("the board size is %d, but GTP names only %d columns", position.Size(), maxSide)
	}
	t := turn{size: position.Size(), mover: colours[position.Turn()]}
	for i, move := range position.Moves() {
		if move.Swap {
			t.plies[0].colour = white
			continue
		}
		t.plies = append(t.plies, ply{colours[i%2], vertexAt(int(move.Cell.Y), int(move.Cell.X))})
	}
	t.accept = func(chosen vertex) ([]byte, error) {
		move, err := hexMove(chosen, position.Size())
		if err != nil {
			return nil, err
		}
		packet := move.Packet()
		return packet[:], position.Check(move)
	}
	return t, nil
}

func hexMove(v vertex, size int) (hex.Move, error) {
	switch v {
	case "swap", "swap-pieces", "swap-sides":
		return hex.Move{Swap: true}, nil
	}
	column, row, err := v.place(size)
	return hex.Place(row, column), err
}
