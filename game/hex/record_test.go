package hex

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"agon/game"
)

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPlaythrough(t *testing.T) {
	record := bytes.TrimSpace(readFile(t, "testdata/playthrough.json"))
	var shown strings.Builder
	var rewritten game.Record
	err := Replay(record, func(step game.Step) bool {
		fmt.Fprintf(&shown, "%s\n%v", step.Note, step.Position)
		rewritten = step.Position.(*Position).Record()
		return true
	})
	if err != nil || shown.String() != string(readFile(t, "testdata/playthrough.txt")) {
		t.Errorf("error %v after\n%s", err, &shown)
	}
	if !bytes.Equal(rewritten, record) {
		t.Errorf("recorded as %s", rewritten)
	}
}

func TestReplayStopsWhenAsked(t *testing.T) {
	steps := 0
	err := Replay(readFile(t, "testdata/playthrough.json"), func(game.Step) bool {
		steps++
		return steps < 2
	})
	if err != nil || steps != 2 {
		t.Errorf("%d steps, error %v", steps, err)
	}
}

func TestDamagedRecords(t *testing.T) {
	for record, cause := range map[string]string{
		`{"size":3`:                          "unexpected end",
		`{"size":1000000}`:                   "board size 1000000",
		`{"size":3,"moves":["a1"]}`:          `move "a1" is neither`,
		`{"size":3,"moves":["1,1","1,1"]}`:   "move 2: (1,1) already holds",
		`{"size":1,"moves":["0,0","swap"]}`:  "move 2: the game is over",
		strings.Repeat(" ", maxRecordSize+1): "over 4 MiB",
	} {
		err := Replay(game.Record(record), func(game.Step) bool { return true })
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestWideBoardsNumberTheirColumnsDownwards(t *testing.T) {
	const want = "                       1\n   0 1 2 3 4 5 6 7 8 9 0\n 0  . . . . . . . . . . B\n  1  ."
	if got := played(t, 11, Place(10, 0)).String(); !strings.HasPrefix(got, want) {
		t.Errorf("drawn as\n%s", got)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(readFile(f, "testdata/playthrough.json"))
	f.Fuzz(func(t *testing.T, record []byte) {
		Replay(record, func(step game.Step) bool {
			if step.Note == "" || step.Position.(*Position).Vacant() < 0 {
				t.Errorf("step %q on\n%v", step.Note, step.Position)
			}
			return true
		})
	})
}
