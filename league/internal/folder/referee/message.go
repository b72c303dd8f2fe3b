package referee

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"agon/internal/text"
	"agon/league/internal/folder/record"
)

// A message is one line from the referee. Exactly one of its verbs is set.
type message struct {
	Send  texts   `json:"send"`
	Ask   texts   `json:"ask"`
	Lines *int    `json:"lines"`
	Fault texts   `json:"fault"`
	Frame *frame  `json:"frame"`
	End   *ending `json:"end"`
}

// texts holds a text, or null, for each seat named.
type texts map[string]*string

type frame struct {
	Text    *string `json:"text"`
	Caption string  `json:"caption"`
	SVG     string  `json:"svg"`
}

// An ending's numbers are floats because many languages write 3 as 3.0.
type ending struct {
	Scores []*float64 `json:"scores"`
	Places []*float64 `json:"places"`
}

// shapes says what each key takes, for a message about a value of the wrong type.
var shapes = map[string]string{
	"send":  `"send" takes a text for each seat, as in {"send": {"0": "text"}}`,
	"ask":   `"ask" takes a text or null for each seat, as in {"ask": {"0": "text"}}`,
	"lines": fmt.Sprintf(`"lines" is a whole number from 0 to %d`, maxLines),
	"fault": `"fault" takes a reason for each seat, as in {"fault": {"0": "reason"}}`,
	"frame": `"frame" needs a "text", and may have a "caption" and an "svg", all of them strings`,
	"end":   `"end" needs "scores", and may have "places", both of them lists of whole numbers`,
}

const oneObject = "each line must be one JSON object; print anything else to stderr"

// parse reads a line, or returns the rule that it breaks.
func parse(line string, seats int) (m message, err error) {
	if !utf8.ValidString(line) {
		return m, errors.New("each line must be UTF-8")
	}
	m, ok := parseQuickly(line)
	if !ok {
		if m, err = decode(line); err != nil {
			return m, err
		}
	}
	return m, m.check(seats)
}

func decode(line string) (m message, err error) {
	decoder := json.NewDecoder(strings.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&m); err != nil {
		return m, explain(err)
	}
	if strings.TrimSpace(line[decoder.InputOffset():]) != "" {
		return m, errors.New(oneObject)
	}
	return m, nil
}

func explain(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if key, _, _ := strings.Cut(wrong.Field, "."); shapes[key] != "" {
			return errors.New(shapes[key])
		}
	}
	if key, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return fmt.Errorf("the protocol has no key %.60s there", key)
	}
	return errors.New(oneObject)
}

func (m message) check(seats int) error {
	verbs := 0
	for _, set := range [...]bool{m.Send != nil, m.Ask != nil, m.Fault != nil, m.Frame != nil, m.End != nil} {
		if set {
			verbs++
		}
	}
	switch {
	case verbs != 1:
		return errors.New(`each line must have exactly one of "send", "ask", "fault", "frame" and "end"`)
	case m.Lines != nil && m.Ask == nil:
		return errors.New(`"lines" belongs with "ask"`)
	case m.lines() < 0 || m.lines() > maxLines:
		return errors.New(shapes["lines"])
	case m.Frame != nil:
		return m.Frame.check()
	case m.End != nil:
		return m.End.check(seats)
	}
	for _, named := range [...]texts{m.Send, m.Ask, m.Fault} {
		for key := range named {
			if len(key) != 1 || key[0] < '0' || int(key[0]-'0') >= seats {
				return fmt.Errorf(`there is no seat %s; the seats are "0" to "%d"`, text.Excerpt(key), seats-1)
			}
		}
	}
	for _, reason := range m.Fault {
		if reason == nil {
			return errors.New(shapes["fault"])
		}
	}
	return nil
}

func (m message) lines() int {
	if m.Lines == nil {
		return 1
	}
	return *m.Lines
}

// of returns a seat's text, and whether the seat is named.
func (t texts) of(seat int) (*string, bool) {
	words, named := t[strconv.Itoa(seat)]
	return words, named
}

func (f frame) check() error {
	switch {
	case f.Text == nil:
		return errors.New(shapes["frame"])
	case len(*f.Text)+len(f.Caption)+len(f.SVG) > maxFrame:
		return fmt.Errorf("a frame may hold %d KiB", maxFrame>>10)
	}
	return nil
}

func (f frame) stored() record.Frame {
	return record.Frame{Text: *f.Text, Caption: f.Caption, SVG: f.SVG}
}

func (e ending) check(seats int) error {
	if err := checkNumbers("scores", e.Scores, seats); err != nil || e.Places == nil {
		return err
	}
	return checkNumbers("places", e.Places, seats)
}

func checkNumbers(key string, numbers []*float64, seats int) error {
	if len(numbers) != seats {
		return fmt.Errorf("%q needs one number for each of the %d seats", key, seats)
	}
	for _, n := range numbers {
		if n == nil || *n != math.Trunc(*n) || math.Abs(*n) > maxScore {
			return fmt.Errorf("%q must be whole numbers between -10^12 and 10^12", key)
		}
	}
	return nil
}

// ahead reports whether the referee puts seat a before seat b.
func (e ending) ahead(a, b int) bool {
	if e.Places != nil {
		return *e.Places[a] < *e.Places[b]
	}
	return *e.Scores[a] > *e.Scores[b]
}

// appendString appends valid UTF-8 as a JSON string in ASCII alone, which a
// referee reads rightly whatever its locale.
func appendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case r >= ' ' && r < utf8.RuneSelf:
			b = append(b, byte(r))
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				b = fmt.Appendf(b, `\u%04x`, unit)
			}
		}
	}
	return append(b, '"')
}
