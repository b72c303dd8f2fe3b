package referee

import (
	"encoding/json"
	"strings"
)

// parseQuickly reads a lone "ask" or "send", which is most of a game's lines,
// in a fraction of the time that encoding/json takes. It declines all else,
// every mistake included, so what it accepts never differs from decode.
func parseQuickly(line string) (m message, ok bool) {
	s := scanner{line}
	if !s.take("{") {
		return m, false
	}
	named := texts{}
	switch {
	case s.take(`"ask"`):
		m.Ask = named
	case s.take(`"send"`):
		m.Send = named
	default:
		return m, false
	}
	if !s.take(":") || !s.take("{") {
		return m, false
	}
	for more := true; more; more = s.take(",") {
		seat, ok := s.text()
		if !ok || !s.take(":") {
			return m, false
		}
		if s.take("null") {
			named[seat] = nil
		} else if words, ok := s.text(); ok {
			named[seat] = &words
		} else {
			return m, false
		}
	}
	seatsClosed := s.take("}")
	return m, seatsClosed && s.take("}") && s.rest == ""
}

// A scanner consumes JSON in which only spaces separate the tokens.
type scanner struct{ rest string }

func (s *scanner) take(token string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimLeft(s.rest, " "), token)
	return found
}

// text consumes a string. The line is known to be UTF-8.
func (s *scanner) text() (string, bool) {
	if !s.take(`"`) {
		return "", false
	}
	escaped := false
	for i := 0; i < len(s.rest) && s.rest[i] >= ' '; i++ {
		switch s.rest[i] {
		case '\\':
			escaped, i = true, i+1
		case '"':
			body := s.rest[:i]
			if s.rest = s.rest[i+1:]; escaped {
				return unescape(body)
			}
			return body, true
		}
	}
	return "", false
}

func unescape(body string) (words string, ok bool) {
	err := json.Unmarshal([]byte(`"`+body+`"`), &words)
	return words, err == nil
}
