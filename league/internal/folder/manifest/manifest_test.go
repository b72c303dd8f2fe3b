package manifest

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

const nim = `title = "Nim"
seats = [2, 4]
referee = ["python3", "referee.py"]
clock = "1s"
bank = "10s"
run = ["python3", "harness.py"]

[settings]
stones = 21
rate = 2.0
misere = false
map = "plain"
takes = [1, 2.0]
board = {rows = 3}
`

func settingsJSON(s Settings) string {
	data, _ := json.Marshal(s)
	return string(data)
}

func TestParseTakesFilesAsPeopleSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(nim)
	for _, source := range []string{nim, "\uFEFF" + nim, strings.ReplaceAll(nim, "\n", "\r\n"), strings.ReplaceAll(nim, "\n", "\r"), utf16, nim + "\x1A"} {
		m, err := Parse(File, []byte(source))
		if err != nil {
			t.Fatalf("%q: %v", source, err)
		}
		if got := settingsJSON(m.Settings); got != `{"board":{"rows":3},"map":"plain","misere":false,"rate":2.0,"stones":21,"takes":[1,2.0]}` {
			t.Error(got)
		}
		want := Manifest{"Nim", Seats{2, 4}, Command{"python3", "referee.py"}, 10 * time.Second, time.Second, 10 * time.Second, Command{"python3", "harness.py"}, m.Settings}
		if !reflect.DeepEqual(m, want) {
			t.Errorf("%+v", m)
		}
	}
}

func TestAMistakeNamesItsLine(t *testing.T) {
	for _, c := range [][3]string{
		{`"Nim"`, `Nim`, "game.toml:1: "},
		{`"Nim"`, `""`, "game.toml:1: title must be"},
		{`[2, 4]`, `9`, "game.toml:2: seats must be"},
		{`[2, 4]`, `[4, 2]`, "game.toml:2: seats must be"},
		{`[2, 4]`, `"2"`, "game.toml:2: seats must be"},
		{`["python3", "referee.py"]`, `"python3 referee.py"`, "game.toml:3: referee must be a list"},
		{`"1s"`, `1`, "game.toml:4: clock must be a time"},
		{`"1s"`, `"0s"`, "game.toml:4: clock must be more"},
		{`bank`, `bnak`, "game.toml:5: bnak is no key"},
		{`bank =`, `bank.x =`, "game.toml:5: bank must be"},
		{`bank`, `clock`, "game.toml:5: "},
		{`["python3", "harness.py"]`, `[]`, "game.toml:6: run must be"},
		{`[settings]`, `[setings]`, "game.toml:8: setings is no key"},
		{`[settings]`, `[[settings]]`, "game.toml:8: settings must be a table"},
		{`21`, `2024-01-01`, "game.toml:9: stones is a date"},
		{`rate = 2.0`, `rate = nan`, "game.toml:10: rate must be a finite"},
		{`clock = "1s"`, ``, "game.toml: clock is missing"},
		{`clock = "1s"` + "\n" + `bank = "10s"` + "\n" + `run = ["python3", "harness.py"]` + "\n\n[settings]", "[settings]\nclock = \"1s\"", "game.toml:5: clock must stand above"},
		{`plain`, strings.Repeat("x", 20000), "game.toml:12: the line is longer"},
	} {
		_, err := Parse(File, []byte(strings.Replace(nim, c[0], c[1], 1)))
		if err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("%.40s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestASettingKeepsItsType(t *testing.T) {
	m, _ := Parse(File, []byte(nim))
	before := settingsJSON(m.Settings)
	s, err := m.Settings.With([]string{"stones=15", "rate=3", "misere=true", "map=12=a", "takes=[3]", "board={rows=4}"})
	if got := settingsJSON(s); err != nil || got != `{"board":{"rows":4},"map":"12=a","misere":true,"rate":3.0,"stones":15,"takes":[3]}` {
		t.Error(got, err)
	}
	for _, wrong := range []string{"stones", "stones=", "stones=1.5", "stones=many", "stones=1\nx=2", "misere=1", "rate=inf", "takes=3", "pebbles=1"} {
		if _, err := m.Settings.With([]string{wrong}); err == nil {
			t.Errorf("%q was taken", wrong)
		}
	}
	if settingsJSON(m.Settings) != before {
		t.Error("the defaults changed")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(nim), "takes=[1]")
	f.Fuzz(func(t *testing.T, data []byte, assignment string) {
		m, err := Parse(File, data)
		if err != nil {
			return
		}
		if m.Seats.Min < MinSeats || m.Seats.Max > MaxSeats || m.Clock <= 0 || len(m.Referee) == 0 || m.Title == "" {
			t.Fatalf("%+v", m)
		}
		changed, _ := m.Settings.With([]string{assignment})
		for name, value := range changed {
			if !json.Valid(value) || kindOf(value) != kindOf(m.Settings[name]) {
				t.Fatalf("%s became %s", m.Settings[name], value)
			}
		}
	})
}
