// Package grade turns a bot's games against fixed opponents into a mark.
// agon-grade(1) states the rubric's format and the arithmetic.
package grade

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/charmap"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/textfile"
)

// The limits of a rubric.
const (
	MaxRounds = 100_000
	maxLines  = 100
	maxMarks  = 1_000_000
)

const defaultRounds = 5

var format = textfile.Format{MaxBytes: 64 << 10, MaxLine: 8 << 10}

// A Rubric says what marks are given for.
type Rubric struct {
	Check float64 // for passing agon check
	Seed  uint64  // of the deals
	Lines []Line
}

// A Line gives marks for the share of the points taken from one opponent.
type Line struct {
	Bot    string // as the rubric spells it
	At     int    // the line of the file where it begins, or 0
	Rounds int
	Marks  float64
	// None is the share at which the marks begin, and Full that at which they are whole.
	None, Full float64
}

// Max returns the highest mark.
func (r Rubric) Max() float64 {
	most := r.Check
	for _, line := range r.Lines {
		most += line.Marks
	}
	return round(most)
}

// Load reads the rubric in a file.
func Load(path string) (Rubric, error) {
	data, err := format.Load(path)
	if err != nil {
		return Rubric{}, hint.With(fmt.Errorf("cannot read the rubric: %w", err), manual)
	}
	return Parse(path, data)
}

const manual = "man agon-grade shows a rubric"

// document is a rubric as TOML has it. Nil is a key that is left out.
type document struct {
	Check    float64
	Seed     int64
	Opponent []entry
}

type entry struct {
	Bot         string
	Rounds      *int
	Marks, Full *float64
	None        float64
}

var opponentHeader = regexp.MustCompile(`(?i)^\s*\[\[\s*opponent\s*\]\]`)

// Parse reads a rubric. An error names the file, and the line if there is one.
func Parse(name string, data []byte) (Rubric, error) {
	source, err := format.Text(name, data)
	if err != nil {
		return Rubric{}, err
	}
	if !utf8.ValidString(source) { // as older Windows editors save it
		source, _ = charmap.Windows1252.NewDecoder().String(source)
	}
	mistake := func(line int, err error) error {
		return hint.With(&textfile.Error{Name: name, Line: line, Err: errors.New(text.Line(err.Error()))}, manual)
	}
	var d document
	meta, err := toml.Decode(source, &d)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		return Rubric{}, mistake(syntax.Position.Line, errors.New(syntax.Message))
	} else if err != nil {
		return Rubric{}, mistake(explainType(err))
	}
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		key := unknown[0][len(unknown[0])-1]
		at := append(linesMatching(source, regexp.MustCompile(`^[\s[]*`+regexp.QuoteMeta(key)+`\s*[=\]]`)), 0)
		return Rubric{}, mistake(at[0], fmt.Errorf("unknown key %s: a rubric begins with check and seed, "+
			"and each [[opponent]] has bot, rounds, marks, none and full", unknown[0]))
	}
	if err := d.check(); err != nil {
		return Rubric{}, mistake(0, err)
	}
	r := Rubric{Check: d.Check, Seed: uint64(d.Seed)}
	headers := linesMatching(source, opponentHeader)
	for i, e := range d.Opponent {
		line, err := e.line()
		if len(headers) == len(d.Opponent) {
			line.At = headers[i]
		}
		if err != nil {
			return Rubric{}, mistake(line.At, fmt.Errorf("opponent %d: %w", i+1, err))
		}
		r.Lines = append(r.Lines, line)
	}
	if r.Max() == 0 {
		return Rubric{}, mistake(0, errors.New("it gives no marks"))
	}
	return r, nil
}

// wrongType matches the decoder's error for a value of the wrong type, which has no fields to read.
var wrongType = regexp.MustCompile(`line (\d+) \(last key "(?:.*\.)?(\w+)"\): incompatible types`)

// keyTypes says what each key takes.
var keyTypes = map[string]string{
	"check": "a number, without quotes", "seed": "a whole number, without quotes", "opponent": "written as [[opponent]]",
	"bot": "a name in quotes", "rounds": "a whole number, without quotes", "marks": "a number, without quotes",
	"none": "a share such as 0.5, without quotes", "full": "a share such as 0.9, without quotes",
}

func explainType(err error) (line int, _ error) {
	match := wrongType.FindStringSubmatch(err.Error())
	if match == nil || keyTypes[match[2]] == "" {
		return 0, errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	line, _ = strconv.Atoi(match[1])
	return line, fmt.Errorf("%s must be %s", match[2], keyTypes[match[2]])
}

func linesMatching(source string, pattern *regexp.Regexp) (numbers []int) {
	for i, line := range strings.Split(source, "\n") {
		if pattern.MatchString(line) {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

func (d document) check() error {
	switch {
	case len(d.Opponent) == 0 || len(d.Opponent) > maxLines:
		return fmt.Errorf("a rubric has 1 to %d [[opponent]] tables, not %d", maxLines, len(d.Opponent))
	case !within(d.Check, 0, maxMarks):
		return fmt.Errorf("check must be from 0 to %d marks", maxMarks)
	case d.Seed < 0:
		return errors.New("seed must not be negative")
	}
	return nil
}

func (e entry) line() (Line, error) {
	l := Line{Bot: strings.TrimSpace(e.Bot), Rounds: or(e.Rounds, defaultRounds), Marks: or(e.Marks, 0), None: e.None, Full: or(e.Full, 1)}
	switch {
	case l.Bot == "":
		return l, errors.New(`bot is missing; add a line such as bot = "./greedy"`)
	case e.Marks == nil:
		return l, errors.New("marks is missing; add a line such as marks = 5")
	case !within(l.Marks, 0, maxMarks):
		return l, fmt.Errorf("marks must be from 0 to %d", maxMarks)
	case l.Rounds < 1 || l.Rounds > MaxRounds:
		return l, fmt.Errorf("rounds must be from 1 to %d", MaxRounds)
	case !within(l.None, 0, 1) || !within(l.Full, 0, 1):
		return l, errors.New("none and full are shares from 0 to 1, such as 0.9 for 90%")
	case l.None > l.Full:
		return l, fmt.Errorf("none, %v, is above full, %v", l.None, l.Full)
	}
	return l, nil
}

// within is false for NaN, which TOML can spell.
func within(x, least, most float64) bool { return least <= x && x <= most }

func or[T int | float64](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}
