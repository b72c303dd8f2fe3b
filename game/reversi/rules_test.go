package reversi

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// drawn builds a position from rows of '*', 'B' and 'W', the top row first.
func drawn(toMove Color, rows ...string) Position {
	p := Position{Board: Board{size: Size(len(rows))}, ToMove: toMove}
	for i, row := range rows {
		for col, letter := range row {
			p.cells[len(rows)-1-i][col] = Cell(strings.IndexRune(cellLetters, letter))
		}
	}
	return p
}

func squares(t testing.TB, text string) []Square {
	t.Helper()
	list, err := parseSquares(strings.Fields(text))
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func anySize(t *rapid.T) Size { return Size(2 * rapid.IntRange(3, 8).Draw(t, "half size")) }

// perft counts the lines of a given length. A pass is a ply, and a finished game a line.
func perft(p *Position, depth int) int {
	moves := p.Moves()
	if depth == 0 || len(moves) == 0 {
		return 1
	}
	if depth == 1 {
		return len(moves)
	}
	total := 0
	for _, move := range moves {
		next := *p
		if err := next.Play(move); err != nil {
			panic(err)
		}
		if next.ToMove == p.ToMove {
			total += perft(&next, depth-2)
		} else {
			total += perft(&next, depth-1)
		}
	}
	return total
}

func TestPerft(t *testing.T) {
	t.Parallel()
	for size, counts := range map[Size][]int{
		6: {4, 12, 56, 244, 1364, 7604, 47740, 308716},
		8: {4, 12, 56, 244, 1396, 8200, 55092, 390216, 3005288},
	} {
		start := Start(size, White)
		for i, want := range counts {
			if got := perft(&start, i+1); got != want {
				t.Errorf("size %d, depth %d: %d lines, want %d", size, i+1, got, want)
			}
		}
	}
}

func TestStart(t *testing.T) {
	want := `   A B C D E F
 6 . . . . . .
 5 . . . . . .
 4 . . W B . .
 3 . . B W . .
 2 . . . . . .
 1 . . . . . .
Black 2, White 2
`
	start := Start(6, White)
	if got := start.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := start.Moves(); !slices.Equal(got, squares(t, "C2 B3 E4 D5")) {
		t.Errorf("White's moves are %v", got)
	}
}

func TestSizeCheck(t *testing.T) {
	for size := Size(-2); size < 20; size++ {
		if want := slices.Contains([]Size{6, 8, 10, 12, 14, 16}, size); (size.Check() == nil) != want {
			t.Errorf("size %d: %v", size, size.Check())
		}
	}
}

func TestParseSquare(t *testing.T) {
	for text, want := range map[string]Square{"A1": {0, 0}, "H11": {7, 10}, "P16": {15, 15}} {
		if got, err := ParseSquare(text); got != want || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "A", "A0", "A17", "Q1", "a1", "A01", "A+1", "1A", "A1 ", "Ä1"} {
		if got, err := ParseSquare(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestChains(t *testing.T) {
	start := drawn(White, "WB****", "******", "WB****", "******", "******", "WB****")
	p := start
	if err := p.PlayChain(squares(t, "C6 C4")); err != nil || p.ToMove != White || p.Over() {
		t.Fatalf("after two passes: %v, %v to move", err, p.ToMove)
	}
	if err := p.Play(Square{2, 0}); err != nil || !p.Over() || p.Leader() != WhiteWins {
		t.Fatalf("after the last move: %v\n%v", err, p)
	}
	for _, c := range []struct {
		from        Position
		chain, want string
	}{
		{start, "G1", "G1 is off the 6x6 board"},
		{start, "B1", "B1 is occupied"},
		{start, "C6 F1", "F1 turns no disc"},
		{Start(6, White), "C2 B2", "B2 cannot follow C2, because Black does not have to pass"},
	} {
		p := c.from
		if err := p.PlayChain(squares(t, c.chain)); fmt.Sprint(err) != c.want || p != c.from {
			t.Errorf("%s: got %v, want %q and no change", c.chain, err, c.want)
		}
	}
}

func TestRandomGamesKeepTheRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Start(anySize(t), White)
		for !p.Over() {
			before, mover := p, p.ToMove
			if err := p.Play(rapid.SampledFrom(p.Moves()).Draw(t, "move")); err != nil {
				t.Fatal(err)
			}
			turned := before.Count(mover.Opponent()) - p.Count(mover.Opponent())
			if turned < 1 || p.Count(mover) != before.Count(mover)+turned+1 {
				t.Fatalf("from\n%vto\n%v", before, p)
			}
			if passed := p.ToMove == mover; passed == p.canMove(mover.Opponent()) {
				t.Fatalf("%v to move on\n%v", p.ToMove, p)
			}
		}
	})
}

func TestOpeningsAreLegalAndLeaveAGame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size, plies, seed := anySize(t), rapid.IntRange(0, 40).Draw(t, "plies"), rapid.Uint64().Draw(t, "seed")
		opening := Opening(size, Black, plies, seed)
		if !slices.Equal(opening, Opening(size, Black, plies, seed)) || len(opening) > plies || len(opening) < min(plies, 8) {
			t.Fatalf("%d plies gave %v", plies, opening)
		}
		p := Start(size, Black)
		for _, move := range opening {
			if err := p.Play(move); err != nil || p.Over() {
				t.Fatalf("%v: %v, over: %v", move, err, p.Over())
			}
		}
	})
	if a, b := Opening(8, White, 8, 1), Opening(8, White, 8, 2); slices.Equal(a, b) {
		t.Errorf("two seeds both gave %v", a)
	}
}

func FuzzUnmarshalPosition(f *testing.F) {
	seed, _ := Start(6, White).MarshalBinary()
	f.Add(seed)
	f.Add([]byte{6, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		var p Position
		if p.UnmarshalBinary(data) != nil {
			return
		}
		if again, _ := p.MarshalBinary(); !slices.Equal(again, data) {
			t.Errorf("%v came back as %v", data, again)
		}
	})
}
