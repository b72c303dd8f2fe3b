package solve

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/textfile"
	"agon/thinker/reversi/board8"
)

var obf = textfile.Format{MaxBytes: 16 << 20, MaxLine: 4096}

const lineHint = "a line is 64 squares of X, O or -, then X or O for the side to move; see man reversi-obf"

// parse reads the boards of a file in the format of reversi-obf(5).
func parse(name string, r io.Reader) ([]board8.Board, error) {
	var boards []board8.Board
	err := obf.Scan(name, r, func(line textfile.Line) error {
		if line.Text[0] == '%' || line.Text[0] == '#' {
			return nil
		}
		b, err := parseLine(line.Text)
		boards = append(boards, b)
		return hint.With(err, lineHint)
	})
	if err != nil {
		return nil, err
	}
	if len(boards) == 0 {
		return nil, &textfile.Error{Name: name, Err: hint.With(errors.New("the file holds no position"), lineHint)}
	}
	return boards, nil
}

func parseLine(line string) (board8.Board, error) {
	position, _, _ := strings.Cut(line, ";")
	var black, white board8.Set
	marks := []rune(strings.Join(strings.Fields(position), ""))
	for i, mark := range marks {
		square := board8.Square(i)
		switch {
		case !strings.ContainsRune("Xx*Oo-.", mark):
			return board8.Board{}, fmt.Errorf("%s is not X, O or -", text.Excerpt(string(mark)))
		case i >= board8.Squares || isEmpty(mark):
		case isWhite(mark):
			white |= square.Set()
		default:
			black |= square.Set()
		}
	}
	switch {
	case len(marks) != board8.Squares+1:
		return board8.Board{}, fmt.Errorf("the position has %d marks, not %d squares and the side to move", len(marks), board8.Squares)
	case isEmpty(marks[board8.Squares]):
		return board8.Board{}, errors.New("the side to move is neither X nor O")
	case isWhite(marks[board8.Squares]):
		return board8.Board{Own: white, Rival: black}, nil
	}
	return board8.Board{Own: black, Rival: white}, nil
}

func isEmpty(mark rune) bool { return mark == '-' || mark == '.' }
func isWhite(mark rune) bool { return mark == 'O' || mark == 'o' }
