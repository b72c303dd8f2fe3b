package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// Settings are a game's own parameters, as the referee receives them.
type Settings map[string]json.RawMessage

// A kind is a setting's type, named as a message would.
type kind string

const (
	whole    kind = "a whole number"
	fraction kind = "a number"
	truth    kind = "true or false"
	words    kind = "text"
	list     kind = "a list such as [1, 2]"
	table    kind = "a table such as {a = 1}"
)

func kindOf(value json.RawMessage) kind {
	switch value[0] {
	case '"':
		return words
	case '[':
		return list
	case '{':
		return table
	case 't', 'f':
		return truth
	}
	if strings.ContainsAny(string(value), ".e") {
		return fraction
	}
	return whole
}

func (s Settings) define(name string, value any) (err error) {
	if name == "" || strings.Contains(name, "=") {
		return errors.New(`is no name for a setting, which must not be empty or hold "="`)
	}
	s[name], err = encode(value)
	return err
}

// Parse reads a new value for the named setting, which must keep its type.
func (s Settings) Parse(name, written string) (json.RawMessage, error) {
	if len(written) > format.MaxLine || !utf8.ValidString(written) {
		return nil, fmt.Errorf("not UTF-8 of at most %d bytes", format.MaxLine)
	}
	want := kindOf(s[name])
	if value, ok := parseAs(want, written); ok {
		return value, nil
	}
	return nil, fmt.Errorf("not %s", want)
}

// parseAs reads a value as TOML writes it, except that text needs no quotes.
func parseAs(want kind, written string) (json.RawMessage, bool) {
	var value any = written
	if want != words {
		var document map[string]any
		if _, err := toml.Decode("v = "+written, &document); err != nil || len(document) != 1 {
			return nil, false
		}
		value = document["v"]
	}
	if n, ok := value.(int64); ok && want == fraction {
		value = float64(n)
	}
	encoded, err := encode(value)
	return encoded, err == nil && kindOf(encoded) == want
}

// encode writes a TOML value as JSON. 2.0 keeps its point, so that it keeps its type.
func encode(value any) (json.RawMessage, error) {
	switch value := value.(type) {
	case string, bool, int64:
		return json.Marshal(value)
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, errors.New("must be a finite number")
		}
		written := strconv.FormatFloat(value, 'g', -1, 64)
		if !strings.ContainsAny(written, ".e") {
			written += ".0"
		}
		return json.RawMessage(written), nil
	case []any:
		return encodeList(value)
	case []map[string]any:
		return encodeList(value)
	case map[string]any:
		fields := map[string]json.RawMessage{}
		for key, field := range value {
			var err error
			if fields[key], err = encode(field); err != nil {
				return nil, err
			}
		}
		return json.Marshal(fields)
	}
	return nil, errors.New("is a date or a time, which JSON cannot carry; put it in quotes")
}

func encodeList[T any](values []T) (_ json.RawMessage, err error) {
	items := make([]json.RawMessage, len(values))
	for i, value := range values {
		if items[i], err = encode(value); err != nil {
			return nil, err
		}
	}
	return json.Marshal(items)
}
