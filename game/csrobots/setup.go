package csrobots

import (
	"bytes"
	"errors"
	"io"
)

// A Strategy is a way to choose a command from a view.
type Strategy string

// The strategies that the thinker plays.
const (
	Smart  Strategy = "smart"
	Dumb   Strategy = "dumb"
	Random Strategy = "random"
)

// Set parses a strategy's name, as a flag or a variable.
func (s *Strategy) Set(name string) error {
	if named := Strategy(name); named != Smart && named != Dumb && named != Random {
		return errors.New("neither smart nor dumb nor random")
	}
	*s = Strategy(name)
	return nil
}

func (s Strategy) String() string { return string(s) }

// EncodeSetup returns what a thinker needs to know for a whole game.
func EncodeSetup(s Strategy, m *Map) []byte { return []byte(string(s) + "\n" + EncodeMap(m)) }

// DecodeSetup reads what EncodeSetup wrote.
func DecodeSetup(data []byte) (Strategy, *Map, error) {
	next := func() (string, error) {
		line, rest, whole := bytes.Cut(data, []byte("\n"))
		if data = rest; !whole {
			return "", io.ErrUnexpectedEOF
		}
		return string(line), nil
	}
	var s Strategy
	name, err := next()
	if err = errors.Join(err, s.Set(name)); err != nil {
		return "", nil, err
	}
	m, err := ReadMap(next)
	return s, m, err
}
