// Package manifest reads game.toml, which describes a course's own game.
// agon-game(5) states the format.
package manifest

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/BurntSushi/toml"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/textfile"
)

// The fixed names in a game's folder.
const (
	File    = "game.toml"
	BotsDir = "bots"
	KitDir  = "kit"
)

// The range of a game's seats.
const (
	MinSeats = 2
	MaxSeats = 8
)

const (
	defaultRefereeClock = 10 * time.Second
	maxTime             = 24 * time.Hour
	maxTitle            = 80
	manual              = "see man 5 agon-game"
)

var format = textfile.Format{MaxBytes: 64 << 10, MaxLine: 16 << 10}

// A Manifest is the contents of a game.toml.
type Manifest struct {
	Title        string
	Seats        Seats
	Referee      Command
	RefereeClock time.Duration // for the referee, from one ask to the next
	Clock        time.Duration // for each answer
	Bank         time.Duration
	Run          Command // nil if every bot must be a program
	Settings     Settings
}

// Seats is the range of players that a game takes.
type Seats struct{ Min, Max int }

// A Command is a program and its arguments.
type Command []string

// Load reads the manifest of the game in dir.
func Load(dir string) (Manifest, error) {
	path := filepath.Join(dir, File)
	data, err := format.Load(path)
	if err != nil {
		return Manifest{}, err
	}
	return Parse(path, data)
}

// A reader checks and keeps one value of a TOML document.
type reader func(value any) error

func into[T any](field *T, convert func(any) (T, error)) reader {
	return func(value any) (err error) {
		*field, err = convert(value)
		return err
	}
}

// Parse reads a manifest. An error names the file, and the line if there is one.
func Parse(name string, data []byte) (Manifest, error) {
	source, err := format.Text(name, data)
	if err != nil {
		return Manifest{}, err
	}
	mistake := func(line int, err error) error {
		return hint.With(&textfile.Error{Name: name, Line: line, Err: errors.New(text.Line(err.Error()))}, manual)
	}
	var values map[string]any
	meta, err := toml.Decode(source, &values)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		return Manifest{}, mistake(syntax.Position.Line, syntaxError(source, syntax))
	} else if err != nil {
		return Manifest{}, mistake(0, err)
	}
	m := Manifest{RefereeClock: defaultRefereeClock, Settings: Settings{}}
	for _, key := range meta.Keys() { // in the file's order, so that the first mistake is the one reported
		if err := m.read(key, values); err != nil {
			return Manifest{}, mistake(lineOf(source, key), err)
		}
	}
	for _, example := range []string{`title = "Nim"`, `seats = 2`, `referee = ["python3", "referee.py"]`, `clock = "1s"`} {
		switch key := strings.Fields(example)[0]; {
		case meta.IsDefined(key):
		case meta.IsDefined("settings", key):
			return Manifest{}, mistake(lineOf(source, toml.Key{"settings", key}), fmt.Errorf("%s must stand above [settings]", key))
		default:
			return Manifest{}, mistake(0, fmt.Errorf("%s is missing; add a line such as %s", key, example))
		}
	}
	return m, nil
}

// syntaxError names the characters that text from a web page or a word
// processor brings along, since they look right in an editor.
func syntaxError(source string, syntax toml.ParseError) error {
	line := ""
	if lines := strings.Split(source, "\n"); syntax.Position.Line >= 1 && syntax.Position.Line <= len(lines) {
		line = lines[syntax.Position.Line-1]
	}
	switch {
	case strings.ContainsRune(line, '\u00a0'):
		return fmt.Errorf("%s; the line has a no-break space, so type its spaces again", syntax.Message)
	case strings.ContainsAny(line, "“”„‘’"):
		return fmt.Errorf(`%s; the line has curly quotes, and a string needs straight ones (")`, syntax.Message)
	}
	return errors.New(syntax.Message)
}

// read takes the value that key names, or that key lies in.
func (m *Manifest) read(key toml.Key, values map[string]any) error {
	readers := map[string]reader{
		"title":         into(&m.Title, title),
		"seats":         into(&m.Seats, seats),
		"referee":       into(&m.Referee, command),
		"referee_clock": into(&m.RefereeClock, clock),
		"clock":         into(&m.Clock, clock),
		"bank":          into(&m.Bank, duration),
		"run":           into(&m.Run, command),
		"settings":      isTable,
	}
	name, value := key[0], values[key[0]]
	read, known := readers[name]
	if !known {
		return fmt.Errorf("%s is no key of a game; the keys are %s", name, strings.Join(slices.Sorted(maps.Keys(readers)), ", "))
	}
	err := read(value)
	if settings, ok := value.(map[string]any); ok && name == "settings" && len(key) > 1 {
		name = key[1]
		err = m.Settings.define(name, settings[name])
	}
	if err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	return nil
}

// lineOf returns the line of a key in a valid document. The decoder tells
// lines only in its errors, so this provokes one.
func lineOf(source string, key toml.Key) int {
	var value toml.Primitive
	var table map[string]toml.Primitive
	meta, err := toml.Decode(source, &table)
	for _, part := range key {
		if err == nil {
			value, table = table[part], nil
			err = meta.PrimitiveDecode(value, &table)
		}
	}
	problem, _ := errors.AsType[toml.ParseError](meta.PrimitiveDecode(value, &refusal{}))
	return problem.Position.Line
}

type refusal struct{}

func (*refusal) UnmarshalTOML(any) error { return errors.ErrUnsupported }

func title(value any) (string, error) {
	s, _ := value.(string)
	// Persian and emoji need the zero-width joiners.
	hidden := func(r rune) bool { return !unicode.IsGraphic(r) && !unicode.Is(unicode.Join_Control, r) }
	if s = strings.TrimSpace(s); s == "" || len([]rune(s)) > maxTitle || strings.ContainsFunc(s, hidden) {
		return "", fmt.Errorf("must be one line in quotes, of 1 to %d characters", maxTitle)
	}
	return s, nil
}

func seats(value any) (Seats, error) {
	ends, ok := value.([]any)
	if !ok {
		ends = []any{value, value}
	}
	if len(ends) == 2 {
		low, _ := ends[0].(int64)
		high, _ := ends[1].(int64)
		if MinSeats <= low && low <= high && high <= MaxSeats {
			return Seats{int(low), int(high)}, nil
		}
	}
	return Seats{}, fmt.Errorf("must be a number from %d to %d, or a range such as [2, 4]", MinSeats, MaxSeats)
}

func command(value any) (Command, error) {
	wrong := errors.New(`must be a list of words in quotes, such as ["python3", "program.py"]`)
	items, _ := value.([]any)
	var words Command
	for _, item := range items {
		word, ok := item.(string)
		if !ok || strings.ContainsRune(word, 0) {
			return nil, wrong
		}
		words = append(words, word)
	}
	if len(words) == 0 || words[0] == "" {
		return nil, wrong
	}
	return words, nil
}

func duration(value any) (time.Duration, error) {
	s, _ := value.(string)
	d, err := time.ParseDuration(s)
	if err != nil || d < 0 || d > maxTime {
		return 0, errors.New(`must be a time in quotes, such as "500ms" or "2s", of at most 24 hours`)
	}
	return d, nil
}

func clock(value any) (time.Duration, error) {
	d, err := duration(value)
	if err == nil && d == 0 {
		err = errors.New("must be more than 0")
	}
	return d, err
}

func isTable(value any) error {
	if _, ok := value.(map[string]any); !ok {
		return errors.New("must be a table, begun by the line [settings]")
	}
	return nil
}
