package gtp

import (
	"errors"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game/reversi"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func linesOf(s string) func() (string, error) {
	return func() (line string, err error) {
		var whole bool
		if line, s, whole = strings.Cut(s, "\n"); !whole {
			return "", io.EOF
		}
		return line, nil
	}
}

func TestResponses(t *testing.T) {
	for input, want := range map[string]response{
		"= D3\n\n":                       {true, "D3"},
		"=\n\n":                          {true, ""},
		"=12\tpass \r\n\r\n":             {true, "pass"},
		"? illegal move\n\n":             {false, "illegal move"},
		"= \none\n= two\n\n":             {true, "one\n= two"},
		"\n=====\nEngine 1\n\n= a1\n\n=": {true, "a1"},
	} {
		if got, err := readResponse(linesOf(input)); got != want || err != nil {
			t.Errorf("%q: got %+v, %v, want %+v", input, got, err, want)
		}
	}
	for input, want := range map[string]error{
		"= d3\n":                                  io.EOF,
		strings.Repeat("\n", maxResponse+1):       errTooLong,
		"=" + strings.Repeat(" x\n", maxResponse): errTooLong,
	} {
		if _, err := readResponse(linesOf(input)); !errors.Is(err, want) {
			t.Errorf("%.20q: got %v, want %v", input, err, want)
		}
	}
}

func FuzzResponse(f *testing.F) {
	for _, seed := range []string{"= d3\n\n", "?7 no\r\n\r\n", "hello\n=\nz26\n\n", "= a01\n\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		r, err := readResponse(linesOf(input))
		if err != nil {
			return
		}
		marker := map[bool]string{true: "= ", false: "? "}[r.ok]
		if again, err := readResponse(linesOf(marker + r.text + "\n\n")); again != r || err != nil {
			t.Errorf("%+v was read back as %+v, %v", r, again, err)
		}
		if column, row, err := vertex(r.text).place(maxSide); err == nil && string(vertexAt(column, row)) != r.text {
			t.Errorf("%q was taken for column %d of row %d", r.text, column, row)
		}
	})
}

func TestPlaces(t *testing.T) {
	if column, row, err := vertex("i11").place(11); column != 8 || row != 10 || err != nil {
		t.Errorf("i11 is column %d of row %d, %v", column, row, err)
	}
	for _, v := range []vertex{"", "a", "a0", "a12", "l1", "a+1", "a01", "11", "a1 b2"} {
		if _, _, err := v.place(11); err == nil {
			t.Errorf("%q was accepted", v)
		}
	}
}

func after(t rapid.TB, position reversi.Position, moves []reversi.Square) reversi.Position {
	for _, move := range moves {
		if err := position.Play(move); err != nil {
			t.Fatal(err)
		}
	}
	return position
}

func TestInferFindsAnyStretchOfAGame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]reversi.Size{6, 8, 16}).Draw(t, "size")
		first := reversi.Color(rapid.IntRange(0, 1).Draw(t, "first"))
		game := reversi.Opening(size, first, int(size*size), rapid.Uint64().Draw(t, "seed"))
		begin := rapid.IntRange(0, len(game)).Draw(t, "begin")
		longest := 6
		if begin < 4 {
			longest = 14
		}
		end := min(len(game), begin+rapid.IntRange(0, longest).Draw(t, "length"))
		from := after(t, reversi.Start(size, first), game[:begin])
		target := after(t, from, game[begin:end])
		if moves, found := infer(from, target); !found || after(t, from, moves) != target {
			t.Fatalf("got %v, %v for %v", moves, found, game[begin:end])
		}
	})
}

func TestABoardThatNoGameReaches(t *testing.T) {
	encoded, _ := reversi.Start(8, reversi.Black).MarshalBinary()
	encoded[len(encoded)-1] = byte(reversi.BlackDisc)
	if _, err := new(reversiGame).turn(encoded); err == nil {
		t.Error("moves were found")
	}
	got, err := (&reversiGame{setBoard: "set {board} {disc} {colour}"}).turn(encoded)
	want := "set -------X" + "--------" + "--------" + "---OX---" + "---XO---" + strings.Repeat("-", 24) + " X black"
	if string(got.setBoard) != want || err != nil {
		t.Errorf("got %q, %v, want %q", got.setBoard, err, want)
	}
}
