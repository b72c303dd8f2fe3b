package solve

import (
	"strings"
	"testing"

	"agon/thinker/reversi/board8"
)

var corner = "XO" + strings.Repeat("-", 62)

func TestSpellingsOfOnePosition(t *testing.T) {
	for _, file := range []string{
		corner + " O",
		corner + "O;",
		"% a note\r\n\r\n# another\r\n" + corner + "\to; C1:+64;\r\n",
		"\uFEFF*o...... " + strings.Repeat("........ ", 7) + "O",
	} {
		boards, err := parse("f", strings.NewReader(file))
		if err != nil || len(boards) != 1 || boards[0] != (board8.Board{Own: 2, Rival: 1}) {
			t.Errorf("%q: %v, %v", file, boards, err)
		}
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	for file, want := range map[string]string{
		"% nothing":                    "f: the file holds no position",
		"\n" + corner:                  "f:2: the position has 64 marks",
		corner + "- X":                 "f:1: the position has 66 marks",
		corner + " -":                  "f:1: the side to move is neither X nor O",
		corner + " X\n" + corner + "?": `f:2: "?" is not X, O or -`,
		strings.Repeat("-", 5000):      "f:1: the line is longer than the limit",
	} {
		if _, err := parse("f", strings.NewReader(file)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v, want %s", file, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(corner + " X; C1:+64;\n% note")
	f.Fuzz(func(t *testing.T, file string) {
		boards, err := parse("f", strings.NewReader(file))
		if (err == nil) == (len(boards) == 0) {
			t.Fatalf("%d boards and error %v", len(boards), err)
		}
		for _, b := range boards {
			if b.Own&b.Rival != 0 {
				t.Fatalf("a square of %x holds two discs", b)
			}
		}
	})
}
