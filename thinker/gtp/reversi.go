package gtp

import (
	"errors"
	"strings"

	"agon/game/reversi"
	"agon/internal/hint"
)

// A reversiGame is the game so far as the engine is told it. The protocol sends
// only boards, so the moves between them are inferred.
//
// An engine's game begins with Black, and with white discs on d4 and e5. Ours
// looks like that with its rows reversed if Black began, and with its colours
// exchanged if White did.
type reversiGame struct {
	setBoard Command
	first    reversi.Color
	position reversi.Position // after plies; of size 0 before the first turn
	plies    []ply
}

func (g *reversiGame) turn(encoded []byte) (turn, error) {
	var position reversi.Position
	if err := position.UnmarshalBinary(encoded); err != nil {
		return turn{}, err
	}
	t := turn{size: int(position.Size()), accept: g.accept}
	if g.setBoard != "" {
		g.position, g.plies = position, nil
		t.setBoard = g.describe()
	} else if !g.advance(position) && !g.restart(position) {
		return turn{}, hint.With(errors.New("found no sequence of moves that leads to this board"),
			"shorten the opening, or name the engine's command for a whole board with --set-board")
	}
	t.plies, t.mover = g.plies, g.colour(position.ToMove)
	return t, nil
}

// advance plays on to the target, and reports whether it found a way.
func (g *reversiGame) advance(target reversi.Position) bool {
	moves, found := infer(g.position, target)
	for _, square := range moves {
		g.play(square) // legal, or infer would not have found it
	}
	return found
}

// restart is advance from the start of the game. Unless there was a pass, the
// number of discs tells who began.
func (g *reversiGame) restart(target reversi.Position) bool {
	likely := target.ToMove
	if (target.Count(reversi.Black)+target.Count(reversi.White))%2 == 1 {
		likely = likely.Opponent()
	}
	for _, first := range []reversi.Color{likely, likely.Opponent()} {
		*g = reversiGame{first: first, position: reversi.Start(target.Size(), first)}
		if g.advance(target) {
			return true
		}
	}
	return false
}

func (g *reversiGame) play(square reversi.Square) error {
	mover := g.position.ToMove
	if err := g.position.Play(square); err != nil {
		return err
	}
	g.plies = append(g.plies, ply{g.colour(mover), vertexAt(square.Col, g.row(square.Row))})
	if g.position.ToMove == mover {
		g.plies = append(g.plies, ply{g.colour(mover.Opponent()), pass})
	}
	return nil
}

func (g *reversiGame) accept(chosen vertex) ([]byte, error) {
	if chosen == pass {
		return nil, errors.New("only a side with no move may pass")
	}
	column, row, err := chosen.place(int(g.position.Size()))
	if err != nil {
		return nil, err
	}
	square := reversi.Square{Col: column, Row: g.row(row)}
	return []byte(square.String()), g.play(square)
}

func (g *reversiGame) colour(c reversi.Color) colour { return colours[c^g.first] }

// row converts a row between our board and the engine's, either way.
func (g *reversiGame) row(row int) int {
	if g.first == reversi.Black {
		return int(g.position.Size()) - 1 - row
	}
	return row
}

// describe fills in the set-board command.
func (g *reversiGame) describe() Command {
	letters := map[reversi.Cell]string{reversi.Empty: "-", reversi.BlackDisc: "X", reversi.WhiteDisc: "O"}
	var board strings.Builder
	size, mover := int(g.position.Size()), g.position.ToMove
	for i := range size * size {
		board.WriteString(letters[g.position.At(reversi.Square{Col: i % size, Row: g.row(i / size)})])
	}
	return g.setBoard.fill("{board}", board.String(), "{disc}", letters[mover.Disc()], "{colour}", string(g.colour(mover)))
}
