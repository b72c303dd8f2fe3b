package reversi

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"agon/game"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestConfigSpellings(t *testing.T) {
	for _, file := range []string{
		string(ConfigFile("lab.example", 4000)),
		"HOST=lab.example\nPort=4000\nGameKind=reversi",
		"\uFEFF  # lab\r\n\r\nHost Name\t=  \"lab.example\" // ours\r\nPortNummer = 4000 # odd\r\nArt des Spiels = Reversi\r\n",
		"port_number=4000\nhost=lab.example\ngametype=Reversi\n",
		"spielart=Reversi\n//port=1\nport=4000\nhost=lab.example\n",
		"spieltyp=Reversi\nport=4000\nhost=lab.example\n",
		"game=Reversi\nport=4000\nhost=lab.example\n",
	} {
		if got, err := ParseConfig("c", strings.NewReader(file)); err != nil || got.Host != "lab.example" || got.Port != 4000 || got.Warnings != nil {
			t.Errorf("%q gave %+v, %v", file, got, err)
		}
	}
}

func TestConfigWarnings(t *testing.T) {
	got, err := ParseConfig("c", strings.NewReader("hostnme = a\nport = 1\n\nportnumber = 2\n"))
	want := []string{`c:1: ignoring the unknown name "hostnme"`, "c:2: line 4 sets portnumber again, and wins"}
	if err != nil || got.Port != 2 || !slices.Equal(got.Warnings, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestConfigErrors(t *testing.T) {
	for file, want := range map[string]string{
		"\nhostname localhost":      `c:2: "hostname localhost" has no =`,
		"host =":                    `c:1: "" is not a host name`,
		"host = localhost:1357":     `c:1: "localhost:1357" is not a host name`,
		"host = http://lab":         `c:1: "http:" is not a host name`,
		"port = 0":                  `c:1: "0" is not a port from 1 to 65535`,
		"port = 65536":              `c:1: "65536" is not a port from 1 to 65535`,
		"gamekind = Quarto":         `c:1: the game kind is "Quarto", but this client plays only Reversi`,
		strings.Repeat("x", 5000):   "c:1: the line is longer than the limit of 4096 bytes",
		strings.Repeat("#\n", 40e3): "c: the file is larger than the limit of 65536 bytes",
	} {
		if _, err := ParseConfig("c", strings.NewReader(file)); fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParseConfig(f *testing.F) {
	f.Add([]byte("Host = ::1 # here\nport=1\ngame=Reversi"))
	f.Fuzz(func(t *testing.T, file []byte) {
		config, err := ParseConfig("c", bytes.NewReader(file))
		if err != nil && !strings.HasPrefix(err.Error(), "c:") {
			t.Errorf("%q does not name the file", err)
		}
		if err == nil && strings.ContainsAny(config.Host, " #\r\n") {
			t.Errorf("the host is %q", config.Host)
		}
	})
}

func replayed(record game.Record) (steps []game.Step, err error) {
	err = Replay(record, func(step game.Step) bool {
		steps = append(steps, step)
		return true
	})
	return steps, err
}

func TestPlaythrough(t *testing.T) {
	golden, err := os.ReadFile("testdata/playthrough.txt")
	if err != nil {
		t.Fatal(err)
	}
	record, want, _ := bytes.Cut(golden, []byte("\n"))
	steps, err := replayed(record)
	var got strings.Builder
	for _, step := range steps {
		fmt.Fprintf(&got, "\n%s\n%v", step.Note, step.Position.(Position))
	}
	if err != nil || got.String() != string(want) {
		t.Errorf("the replay differs (%v):%s", err, &got)
	}
}

func TestForfeitedRecord(t *testing.T) {
	record := Record{Size: 6, First: White, Opening: 1, Moves: squares(t, "C2 B2"), Forfeits: []Color{White}}.Encode()
	if want := `{"size":6,"first":"W","opening":1,"moves":"C2 B2","forfeits":["W"]}`; string(record) != want {
		t.Errorf("got %s, want %s", record, want)
	}
	for stop, want := range []string{"White moves first", "White plays C2 (opening)", "Black plays B2", "White forfeits"} {
		var notes []string
		err := Replay(record, func(step game.Step) bool {
			notes = append(notes, step.Note)
			return len(notes) <= stop
		})
		if err != nil || len(notes) != stop+1 || notes[stop] != want {
			t.Errorf("stopping at %q gave %q, %v", want, notes, err)
		}
	}
}

func TestDamagedRecords(t *testing.T) {
	for record, want := range map[string]string{
		``:                                    "unexpected end",
		`{"size":7}`:                          "board size is 7",
		`{"size":6,"first":"X"}`:              "neither B nor W",
		`{"size":6,"moves":"Z9"}`:             "not a square",
		`{"size":6,"moves":"A1"}`:             "move 1: A1 turns no disc",
		`{"size":6,"first":"W","moves":"C2"}`: "stop before the game's end",
	} {
		if _, err := replayed(game.Record(record)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", record, err, want)
		}
	}
}

func FuzzReplay(f *testing.F) {
	f.Add([]byte(`{"size":6,"first":"W","opening":1,"moves":"C2 B2","forfeits":["W","B"]}`))
	f.Fuzz(func(t *testing.T, record []byte) {
		if steps, err := replayed(record); err == nil && (len(steps) < 2 || steps[len(steps)-1].Position.String() == "") {
			t.Errorf("%q has only the steps %v", record, steps)
		}
	})
}
