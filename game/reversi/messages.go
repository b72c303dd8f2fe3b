package reversi

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// The lines of play that never vary.
const (
	LineWait     = "+ WAIT"
	LineOKWait   = "OKWAIT"
	LineThinking = "THINKING"
	LineOKThink  = "+ OKTHINK"
	LineMoveOK   = "+ MOVEOK"

	lineGameOver = "+ GAMEOVER"
	lineEndField = "+ ENDFIELD"
	lineQuit     = "+ QUIT"
)

var (
	moveForm     = newForm("+ MOVE <milliseconds>", `\+ MOVE (\d{1,12})`)
	fieldForm    = newForm("+ FIELD <columns>,<rows>", `\+ FIELD (\d{1,9}),(\d{1,9})`)
	playForm     = newForm("PLAY <square>[;<square>...]", `PLAY (.*)`)
	gameOverForm = newForm("+ GAMEOVER [<0 or 1> <name>]", `\+ GAMEOVER(?: ([01])(?: .*)?| )?`)
	wonForm      = newForm("+ PLAYER<0 or 1>WON <Yes or No>", `\+ PLAYER([01])WON (Yes|No)`)
)

// RefusalLine is the negative line after which a server hangs up.
func RefusalLine(reason string) string { return "- " + reason }

// ParseRefusal returns the reason in a negative line, and false for any other line.
func ParseRefusal(line string) (string, bool) {
	reason, ok := strings.CutPrefix(line, "-")
	return strings.TrimSpace(reason), ok
}

// MoveLines ask for a move on the board, within the limit.
func MoveLines(limit time.Duration, board *Board) []string {
	return appendField([]string{"+ MOVE " + strconv.FormatInt(limit.Milliseconds(), 10)}, board)
}

// ParseMove returns the time limit in the first of the MoveLines. ReadField
// reads the others.
func ParseMove(line string) (time.Duration, error) {
	parts, err := moveForm.match(line)
	return time.Duration(number(parts[0])) * time.Millisecond, err
}

func appendField(lines []string, board *Board) []string {
	lines = append(lines, fmt.Sprintf("+ FIELD %d,%d", board.size, board.size))
	var line []byte
	for row := board.size; row > 0; row-- {
		line = strconv.AppendInt(append(line[:0], "+ "...), int64(row), 10)
		for _, cell := range board.cells[row-1][:board.size] {
			line = append(line, ' ', cellLetters[cell])
		}
		lines = append(lines, string(line))
	}
	return append(lines, lineEndField)
}

// LineSource returns the server's next line. The functions that read from one
// hand its error back unchanged.
type LineSource func() (string, error)

// Expect reads one line, which must be want.
func (next LineSource) Expect(want string) error {
	line, err := next()
	if err == nil && line != want {
		return Unexpected(line, want)
	}
	return err
}

// ReadField reads a board, from "+ FIELD" to "+ ENDFIELD".
func ReadField(next LineSource) (Board, error) {
	line, err := next()
	if err != nil {
		return Board{}, err
	}
	parts, err := fieldForm.match(line)
	if err != nil {
		return Board{}, err
	}
	board := Board{size: Size(number(parts[0]))}
	if number(parts[1]) != int(board.size) {
		return Board{}, fmt.Errorf("the board is %sx%s, but must be square", parts[0], parts[1])
	}
	if err := board.size.Check(); err != nil {
		return Board{}, err
	}
	for row := int(board.size); row > 0; row-- {
		if line, err = next(); err != nil {
			return Board{}, err
		}
		if !board.setRow(row, line) {
			return Board{}, Unexpected(line, fmt.Sprintf("+ %d <%d of *, B or W>", row, board.size))
		}
	}
	return board, next.Expect(lineEndField)
}

// setRow fills a row, counted from 1, and reports whether line is that row.
func (b *Board) setRow(row int, line string) bool {
	words := strings.Fields(line)
	if len(words) != 2+int(b.size) || words[0] != "+" || words[1] != strconv.Itoa(row) {
		return false
	}
	for col, word := range words[2:] {
		cell := strings.Index(cellLetters, word)
		if len(word) != 1 || cell < 0 {
			return false
		}
		b.cells[row-1][col] = Cell(cell)
	}
	return true
}

// PlayLine makes a move, or a chain of moves between which the opponent passes.
func PlayLine(chain ...Square) string { return "PLAY " + joinSquares(chain, ";") }

// ParsePlay returns the one or more moves of a PlayLine.
func ParsePlay(line string) ([]Square, error) {
	parts, err := playForm.match(line)
	if err != nil {
		return nil, err
	}
	return parseSquares(strings.Split(parts[0], ";"))
}

func joinSquares(squares []Square, separator string) string {
	names := make([]string, len(squares))
	for i, square := range squares {
		names[i] = square.String()
	}
	return strings.Join(names, separator)
}

func parseSquares(names []string) ([]Square, error) {
	squares := make([]Square, len(names))
	for i, name := range names {
		var err error
		if squares[i], err = ParseSquare(name); err != nil {
			return nil, err
		}
	}
	return squares, nil
}

// Ending is what a server says when a game is over. After a forfeit the
// verdict need not agree with the board.
type Ending struct {
	Board   Board
	Verdict Verdict
}

// Lines returns the ending from "+ GAMEOVER" to "+ QUIT". The players' names
// are indexed by Color.
func (e *Ending) Lines(p Protocol, names [2]string) []string {
	winner, decided := e.Verdict.Winner()
	first := lineGameOver
	if p == Protocol1 && decided {
		first = fmt.Sprintf("%s %d %s", lineGameOver, winner, names[winner])
	}
	lines := appendField([]string{first}, &e.Board)
	if p != Protocol1 {
		for _, c := range []Color{Black, White} {
			answer := "Yes"
			if decided && c != winner {
				answer = "No"
			}
			lines = append(lines, fmt.Sprintf("+ PLAYER%dWON %s", c, answer))
		}
	}
	return append(lines, lineQuit)
}

// BeginsEnding reports whether line is meant as the first of an Ending's lines.
func BeginsEnding(line string) bool { return strings.HasPrefix(line, lineGameOver) }

// ReadEnding reads the rest of an ending whose first line is given.
func ReadEnding(p Protocol, first string, next LineSource) (Ending, error) {
	parts, err := gameOverForm.match(first)
	if err != nil {
		return Ending{}, err
	}
	ending := Ending{Verdict: Draw}
	if parts[0] != "" {
		ending.Verdict = Verdict(number(parts[0]))
	}
	if ending.Board, err = ReadField(next); err != nil {
		return Ending{}, err
	}
	if p != Protocol1 {
		if ending.Verdict, err = readWon(next); err != nil {
			return Ending{}, err
		}
	}
	return ending, next.Expect(lineQuit)
}

// readWon reads the two lines that give the verdict from protocol 2 on.
func readWon(next LineSource) (Verdict, error) {
	var won [2]bool
	for range won {
		line, err := next()
		if err != nil {
			return Draw, err
		}
		parts, err := wonForm.match(line)
		if err != nil {
			return Draw, err
		}
		won[number(parts[0])] = parts[1] == "Yes"
	}
	switch {
	case won[Black] == won[White]:
		return Draw, nil
	case won[Black]:
		return BlackWins, nil
	}
	return WhiteWins, nil
}
