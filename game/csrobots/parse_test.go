package csrobots

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"agon/internal/hint"
)

const (
	pondMap   = "#..~\n@...\n..##\n"
	pondItems = "robot 0 200 1000 @ (0,1) []\nrobot 1 50 9 @ (2,0) []\npackage 13 5 (0,3) @ (1,0)\n"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	forms := map[string]func(string) string{
		"plain":           func(s string) string { return s },
		"byte-order mark": func(s string) string { return "\uFEFF" + s },
		"CRLF":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"stray spaces":    func(s string) string { return strings.ReplaceAll(s, "\n", " \t\n\n ") },
		"no last newline": strings.TrimSpace,
		"UTF-16": func(s string) string {
			var data []byte
			for _, unit := range utf16.Encode([]rune("\uFEFF" + s)) {
				data = append(data, byte(unit), byte(unit>>8))
			}
			return string(data)
		},
	}
	const typed = "# robots\nRobot\t1 50 9@( 2 , 0 )\n#robot 2\nrobot  0 200 +1000 @ (0,1) [3,4] # first\nPACKAGE 13 5(0,3)@(1,0)\n"
	for name, save := range forms {
		for _, written := range []string{pondItems, typed} {
			s, err := ParseScenario("pond", []byte(save(pondMap)), []byte(save(written)))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if board, items := s.Files(); board != pondMap || items != pondItems {
				t.Errorf("%s: read as\n%s%s", name, board, items)
			}
		}
	}
}

func TestBadFilesNameLineAndCause(t *testing.T) {
	tests := []struct{ board, extra, want string }{
		{"@..\n\n..\n", "", "pond:3: row 1 has 2 cells, but the map is 3 wide"},
		{"@.\n...\n", "", "pond:2: row 1 has 3 cells, but the map is 2 wide"},
		{"..\n..\n", "", "pond:2: the map ends with no home base"},
		{"@.\n.è\n", "", "pond:2: 'è' at (1,1) is no kind of cell"},
		{"@.\n.€\n", "", "pond:2: '€' at (1,1) is no kind of cell"},
		{"4 3\n" + pondMap, "", "pond:1: a map file has no size line"},
		{"\n", "", "pond: the map is empty"},
		{strings.Repeat("@\n", MaxSide+1), "", "pond:2001: the map is larger than the limit of 2000 by 2000 cells"},
		{pondMap, "robot 1 1 1 @ (1,1)", "pond.items:4: duplicate id: robot 1 is already on line 2"},
		{pondMap, "package 13 1 (1,1) @ (1,0)", "pond.items:4: duplicate id: package 13 is already on line 3"},
		{pondMap, "robot 2 1 1 @ (0,0)", "pond.items:4: robot 2 starts on a wall at (0,0)"},
		{pondMap, "robot 2 1 1 @ (0,3)", "pond.items:4: robot 2 starts on water at (0,3)"},
		{pondMap, "robot 2 1 1 @ (2,0)", "pond.items:4: robot 2 starts on robot 1 at (2,0)"},
		{pondMap, "robot 2 1 1 @ (3,0)", "pond.items:4: robot 2 starts outside the map, at (3,0); the last cell is (2,3)"},
		{pondMap, "package 1 1 (0,4294967295) @ (1,0)", "pond.items:4: package 1 is addressed outside the map, at (0,4294967295); the last cell is (2,3)"},
		{pondMap, "package 1 1 (1,1) @ (0,3)", "pond.items:4: package 1 starts on water at (0,3)"},
		{pondMap, "package 1 0 (1,1) @ (1,0)", `pond.items:4: the weight "0" is not a whole number from 1 to 1000000000000`},
		{pondMap, "robot 2 1 1.000 @ (1,1)", `pond.items:4: the money "1.000" is not a whole number from 0 to 1000000000000`},
		{pondMap, "robot 2 1 @ (1,1)", `pond.items:4: cannot make sense of "2 1 @ (1,1)"`},
		{pondMap, "parcel 1", `pond.items:4: "parcel" is neither robot nor package`},
	}
	for _, test := range tests {
		_, err := ParseScenario("pond", []byte(test.board), []byte(pondItems+test.extra))
		if err == nil || err.Error() != test.want {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
	_, err := ParseScenario("pond", []byte(pondMap), nil)
	if err == nil || err.Error() != "pond.items: there is no robot" || hint.Of(err) != robotSyntax {
		t.Errorf("with no items: %v", err)
	}
}

func FuzzParseScenario(f *testing.F) {
	f.Add([]byte(pondMap), []byte(pondItems))
	f.Fuzz(func(t *testing.T, board, items []byte) {
		s, err := ParseScenario("fuzz", board, items)
		if err != nil {
			return
		}
		boardText, itemsText := s.Files()
		if again, err := ParseScenario("fuzz", []byte(boardText), []byte(itemsText)); err != nil || !reflect.DeepEqual(s, again) {
			t.Fatalf("the scenario changed when written and read again: %v", err)
		}
	})
}
