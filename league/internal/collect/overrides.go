package collect

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/unicode/norm"

	"agon/internal/hint"
	"agon/internal/textfile"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/team"
)

// Overrides holds staff's choices for single teams, by folder, id or name.
type Overrides map[string]build.Choices

var overridesFormat = textfile.Format{MaxBytes: 1 << 20, MaxLine: 16 << 10}

// ReadOverrides reads a TOML file with a table for each team.
func ReadOverrides(path string) (Overrides, error) {
	data, err := overridesFormat.Load(path)
	if err != nil {
		return nil, err
	}
	return parseOverrides(path, data)
}

func parseOverrides(path string, data []byte) (o Overrides, err error) {
	text, err := overridesFormat.Text(path, data)
	if err != nil {
		return nil, err
	}
	meta, err := toml.Decode(norm.NFC.String(text), &o)
	failure := &textfile.Error{Name: path, Err: err}
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		failure.Line, failure.Err = syntax.Position.Line, errors.New(syntax.Message)
	} else if unknown := meta.Undecoded(); err == nil && len(unknown) > 0 {
		failure.Err = fmt.Errorf("there is no setting %s", unknown[0])
	}
	if failure.Err != nil {
		return nil, hint.With(failure, `each team has a line ["TEAM"], and under it any of build = "...", run = "..." and program = "..."`)
	}
	return o, nil
}

// apply lays a team's choices over the class's. Since run and program answer
// one question, either replaces both.
func (o Overrides) apply(who team.Identity, class build.Choices) build.Choices {
	own := cmp.Or(o[who.Team], o[cmp.Or(who.ID, who.Team)], o[cmp.Or(who.Name, who.Team)])
	if own.Run == "" && own.Program == "" {
		own.Run, own.Program = class.Run, class.Program
	}
	own.Build = cmp.Or(own.Build, class.Build)
	return own
}

// warnOfStrangers names the overrides that fit no team, now or earlier.
func (o Overrides) warnOfStrangers(submissions []source.Submission, earlier map[string]team.Record, note func(string)) {
	strangers := maps.Clone(o)
	meet := func(who team.Identity) {
		for _, name := range []string{who.Team, who.ID, who.Name} {
			delete(strangers, name)
		}
	}
	for _, s := range submissions {
		meet(s.Identity)
	}
	for _, record := range earlier {
		meet(record.Identity)
	}
	for _, name := range slices.Sorted(maps.Keys(strangers)) {
		note(fmt.Sprintf("warning: the override for %q fits no team", name))
	}
}
