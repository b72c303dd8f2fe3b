package gamedef

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"agon/league/internal/setup"
)

// Changes lists, in words, how the settings of a run differ from those that
// its tournament stored.
func (g Game) Changes(stored, now setup.Settings) []string {
	changes := differences(stored, now)
	if len(changes) > 0 && g.Upgrade != nil {
		return differences(g.Upgrade(stored), now)
	}
	return changes
}

func differences(stored, now setup.Settings) (changes []string) {
	was, is := describe(stored), describe(now)
	both := maps.Clone(was)
	maps.Copy(both, is)
	for _, flag := range slices.Sorted(maps.Keys(both)) {
		switch {
		case was[flag] == is[flag]:
		case flag == "folder":
			changes = append(changes, "the game's folder is different")
		case flag == "config" || stored.File(flag) != "" || now.File(flag) != "":
			changes = append(changes, fmt.Sprintf("the %s file is different", flag))
		default:
			changes = append(changes, fmt.Sprintf("--%s was %s and is %s", flag, cmp.Or(was[flag], "unset"), cmp.Or(is[flag], "unset")))
		}
	}
	return changes
}

// describe maps each setting's flag to its value.
func describe(s setup.Settings) map[string]string {
	values := map[string]string{}
	for name, value := range s.Values {
		values["set "+name] = string(value)
	}
	for name, hash := range s.Files {
		values[name] = string(hash)
	}
	s.Values, s.Files, s.Title = nil, nil, "" // a title changes only with its folder
	encoded, _ := json.Marshal(s)
	var fields map[string]json.RawMessage
	json.Unmarshal(encoded, &fields)
	for flag, value := range fields {
		values[flag] = string(value)
	}
	return values
}
