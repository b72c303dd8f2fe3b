package gamedef

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/league/bundle"
	"agon/league/internal/setup"
)

// A Param is one setting of a game. --set NAME=VALUE sets it, and a built-in
// game's is a flag as well.
type Param struct {
	Name, About string
	Type        Type
	Default     string // as it would be typed; "" for none
	// Set parses a value into s. Only a file needs blobs.
	Set func(s *setup.Settings, value string, blobs Blobs) error
	// Positive refuses the number 0.
	Positive bool
}

// A Type names a parameter's kind of value, as help shows it.
type Type string

// The types of the built-in games' parameters.
const (
	CountType    Type = "number"
	DurationType Type = "duration"
	FileType     Type = "FILE"
)

// Blobs keeps the files that settings refer to.
type Blobs interface {
	Add(data []byte) (bundle.Hash, error)
}

// Count returns a parameter that Settings.Count reads.
func Count(name string, byDefault settings.Count, about string) Param {
	return Param{Name: name, About: about, Type: CountType, Default: byDefault.String(),
		Set: func(s *setup.Settings, value string, _ Blobs) error {
			var n settings.Count
			err := n.Set(value)
			s.SetCount(name, n)
			return err
		}}
}

// Positive returns a Count that cannot be 0.
func Positive(name string, byDefault settings.Count, about string) Param {
	p := Count(name, byDefault, about)
	p.Positive = true
	return p
}

// Duration returns a parameter that Settings.Duration reads.
func Duration(name string, byDefault settings.Duration, about string) Param {
	return Param{Name: name, About: about, Type: DurationType, Default: byDefault.String(),
		Set: func(s *setup.Settings, value string, _ Blobs) error {
			var d settings.Duration
			err := d.Set(value)
			s.SetDuration(name, d)
			return err
		}}
}

// File returns a parameter whose value is a path. Load reads and checks what is
// there, and returns the contents by the names under which Settings.File finds them.
func File(name, about string, load func(path string) (map[string][]byte, error)) Param {
	return Param{Name: name, About: about, Type: FileType,
		Set: func(s *setup.Settings, path string, blobs Blobs) error {
			if path == "" {
				return nil
			}
			files, err := load(path)
			if err != nil {
				return err
			}
			for name, data := range files {
				hash, err := blobs.Add(data)
				if err != nil {
					return err
				}
				s.SetFile(name, hash)
			}
			return nil
		}}
}

// Configure gives the named parameters their values in s, and checks s.Seats.
func (g Game) Configure(s *setup.Settings, values map[string]string, blobs Blobs) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		at := slices.IndexFunc(g.Params, func(p Param) bool { return p.Name == name })
		if at < 0 {
			return g.noSuchParam(name)
		}
		p := g.Params[at]
		switch err := p.Set(s, values[name], blobs); {
		case err != nil && p.Type == FileType:
			return err // it names the file
		case err != nil:
			return fmt.Errorf("the setting %s=%s: %w", name, text.Excerpt(values[name]), err)
		case p.Positive && s.Count(name) == 0:
			return fmt.Errorf("--%s must be more than 0", name)
		}
	}
	return g.checkSeats(s)
}

func (g Game) noSuchParam(name string) error {
	advice := "it has none of its own"
	if len(g.Params) > 0 {
		var names []string
		for _, p := range g.Params {
			names = append(names, p.Name)
		}
		advice = "its own settings are " + strings.Join(names, ", ")
	}
	if len(g.Flags) == 0 {
		return hint.With(fmt.Errorf("%s has no setting %s", g.Title, text.Excerpt(name)), advice)
	}
	return hint.With(fmt.Errorf("%s has no setting --%s", g.Name, text.Line(name)), advice)
}

func (g Game) checkSeats(s *setup.Settings) error {
	least, most := cmp.Or(g.MinSeats, g.Seats), cmp.Or(g.MaxSeats, g.Seats)
	switch seats := g.With(*s).Seats; {
	case least == most && seats != least:
		return fmt.Errorf("--seats is %d, but %s has %d seats", seats, g.Title, least)
	case seats < least || seats > most:
		return fmt.Errorf("--seats is %d, but %s has %d to %d seats", seats, g.Title, least, most)
	case least == most:
		s.Seats = 0 // nothing was chosen, so nothing is stored
	}
	return nil
}
