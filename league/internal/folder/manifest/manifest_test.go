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

func TestATitleMayHoldJoiners(t *testing.T) {
	const title = "بازی\u200cها 👩\u200d🎨"
	if m, err := Parse(File, []byte(strings.Replace(nim, "Nim", title, 1))); err != nil || m.Title != title {
		t.Errorf("%q, %v", m.Title, err)
	}
}

func TestPastedCharactersAreNamed(t *testing.T) {
	for pasted, want := range map[string]string{"clock =\u00a0\"1s\"": "no-break space", "clock\u00a0= \"1s\"": "no-break space", "clock = “1s”": "curly quotes"} {
		_, err := Parse(File, []byte(strings.Replace(nim, `clock = "1s"`, pasted, 1)))
		if err == nil || !strings.Contains(err.Error(), "game.toml:4: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", pasted, err)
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
	for assignment, want := range map[string]string{
		"stones=15": "15", "rate=3": "3.0", "misere=true": "true", "map=12=a": `"12=a"`, "takes=[3]": "[3]", "board={rows=4}": `{"rows":4}`,
		"stones=": "", "stones=1.5": "", "stones=many": "", "stones=1\nx=2": "", "misere=1": "", "rate=inf": "", "takes=3": "", "map=\xff": "",
	} {
		name, written, _ := strings.Cut(assignment, "=")
		if got, err := m.Settings.Parse(name, written); string(got) != want || (err != nil) != (want == "") {
			t.Errorf("%q gave %s, %v", assignment, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(nim), "[1]")
	f.Fuzz(func(t *testing.T, data []byte, written string) {
		m, err := Parse(File, data)
		if err != nil {
			return
		}
		if m.Seats.Min < MinSeats || m.Seats.Max > MaxSeats || m.Clock <= 0 || len(m.Referee) == 0 || m.Title == "" {
			t.Fatalf("%+v", m)
		}
		for name, old := range m.Settings {
			if value, err := m.Settings.Parse(name, written); !json.Valid(old) || err == nil && (!json.Valid(value) || kindOf(value) != kindOf(old)) {
				t.Fatalf("%s became %s", old, value)
			}
		}
	})
}
