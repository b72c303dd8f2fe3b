package grade

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"
)

const example = `check = 2 # für die Prüfung

[[opponent]]
bot = "reversi-client@0"
rounds = 7
marks = 5
none = 0.5
full = 0.9

[[opponent]]
bot = "greedy"
marks = 2.5
`

func TestRubricAsAnyEditorSavesIt(t *testing.T) {
	want := Rubric{Check: 2, Lines: []Line{{"reversi-client@0", 3, 7, 5, 0.5, 0.9}, {"greedy", 10, defaultRounds, 2.5, 0, 1}}}
	windows := strings.ReplaceAll(example, "\n", "\r\n")
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(windows)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{example, "\ufeff" + windows, string(wide), strings.ReplaceAll(windows, "ü", "\xfc"), strings.TrimSpace(example)} {
		if got, err := Parse("r", []byte(saved)); err != nil || !reflect.DeepEqual(got, want) || got.Max() != 9.5 {
			t.Errorf("%.20q: %+v, %v", saved, got, err)
		}
	}
}

func TestRubricsMistakesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"rounds = 7", "round = 7", "r:5: unknown key opponent.round"},
		{"rounds = 7", "check = 7", "unknown key opponent.check"},
		{"rounds = 7", "rounds = 0", "r:3: opponent 1: rounds must be"},
		{"rounds = 7", `rounds = "7"`, "r:5: rounds must be a whole number, without quotes"},
		{"0.9", `"90%"`, "r:8: full must be a share"},
		{example, "[opponent]\nbot='a'\nmarks=1", "opponent must be written as [[opponent]]"},
		{"0.9", "90", "r:3: opponent 1: none and full are shares"},
		{"0.9", "nan", "none and full are shares"},
		{"0.9", "0.4", "is above full"},
		{"0.9", "0,9", "r:8: "},
		{"marks = 2.5", "", "r:10: opponent 2: marks is missing"},
		{"marks = 2.5", "marks = -1", "marks must be"},
		{`bot = "greedy"`, "", "bot is missing"},
		{"check = 2", "check = inf", "check must be"},
		{"check = 2", "seed = -1", "seed must not"},
		{example, "", "1 to 100 [[opponent]]"},
		{example, "[[opponent]]\nbot='a'\nmarks=0", "gives no marks"},
		{example, strings.Repeat("#\n", 40_000), "limit"},
	} {
		if _, err := Parse("r", []byte(strings.Replace(example, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.20q: %v; want %q", c[1], err, c[2])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(example))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := Parse("r", data)
		for _, line := range r.Lines {
			if mark := line.markAt(0.5); err != nil || !within(mark, 0, line.Marks) {
				t.Errorf("%+v gives %v, with %v", line, mark, err)
			}
		}
	})
}
