package setup

import (
	"encoding/json"
	"maps"

	"agon/internal/settings"
	"agon/league/bundle"
)

// The setters below copy a map before they change it, because copies of one
// Settings share their maps.

func (s *Settings) countField(name string) *settings.Count {
	return map[string]*settings.Count{
		"tokens": &s.Tokens, "points": &s.Points, "size": &s.Size, "opening": &s.Opening, "protocol": &s.Protocol,
	}[name]
}

func (s *Settings) durationField(name string) *settings.Duration {
	return map[string]*settings.Duration{"pace": &s.Pace}[name]
}

func (s *Settings) fileField(name string) *bundle.Hash {
	return map[string]*bundle.Hash{"deck": &s.Deck, "map": &s.Map, "items": &s.Items}[name]
}

// Count returns a parameter that is a number, or 0 if it is not set.
func (s Settings) Count(name string) settings.Count { return value(s, s.countField(name), name) }

// SetCount sets a parameter that is a number.
func (s *Settings) SetCount(name string, n settings.Count) { setValue(s, s.countField(name), name, n) }

// Duration returns a parameter that is a time, or 0 if it is not set.
func (s Settings) Duration(name string) settings.Duration {
	return value(s, s.durationField(name), name)
}

// SetDuration sets a parameter that is a time.
func (s *Settings) SetDuration(name string, d settings.Duration) {
	setValue(s, s.durationField(name), name, d)
}

// File returns a parameter that is a file, or "" if it is not set.
func (s Settings) File(name string) bundle.Hash {
	if field := s.fileField(name); field != nil {
		return *field
	}
	return s.Files[name]
}

// SetFile sets a parameter that is a file.
func (s *Settings) SetFile(name string, hash bundle.Hash) {
	if field := s.fileField(name); field != nil {
		*field = hash
		return
	}
	s.Files = with(s.Files, name, hash)
}

// SetValue sets an entry of Values, even if a field has the same name.
func (s *Settings) SetValue(name string, encoded json.RawMessage) {
	s.Values = with(s.Values, name, encoded)
}

type scalar interface {
	settings.Count | settings.Duration
}

func value[T scalar](s Settings, field *T, name string) (v T) {
	if field != nil {
		return *field
	}
	json.Unmarshal(s.Values[name], &v) // a missing value stays 0
	return v
}

func setValue[T scalar](s *Settings, field *T, name string, v T) {
	if field != nil {
		*field = v
		return
	}
	encoded, _ := json.Marshal(v) // cannot fail for a scalar
	s.SetValue(name, encoded)
}

func with[V json.RawMessage | bundle.Hash](old map[string]V, name string, v V) map[string]V {
	changed := map[string]V{}
	maps.Copy(changed, old)
	changed[name] = v
	return changed
}
