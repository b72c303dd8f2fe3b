package collect

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"agon/league/internal/collect/source"
	"agon/league/internal/team"
)

const maxNameBytes = 48

// folderName keeps letters and digits of any script, and is safe to type in a
// shell. It never starts with a dot or a dash.
func folderName(name string) string {
	name = strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) && r != '_' && r != '.'
	}), "-")
	name = strings.TrimLeft(name, ".-")
	return strings.TrimRight(strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], ""), ".-")
}

// name gives each submission its folder. A team keeps the one that it has, so
// that agon run --update knows it again. Namesakes are told apart by their ids.
func (c *class) name(submissions []source.Submission, reserved []string, note func(string)) {
	// The folder may be copied to a disk that ignores case.
	taken, namesakes := map[string]bool{}, map[string]int{}
	for _, name := range slices.Concat(c.others, reserved) {
		taken[strings.ToLower(name)] = true
	}
	absent, ids := maps.Clone(c.records), map[string]string{}
	for _, record := range c.records {
		if taken[strings.ToLower(record.Team)] = true; record.Platform != team.Plain {
			ids[record.Team] = record.ID
		}
	}
	for _, s := range submissions {
		namesakes[strings.ToLower(folderName(s.Name))]++
		delete(absent, s.Key)
	}
	for i, s := range submissions {
		if earlier, known := c.records[s.Key]; known {
			submissions[i].Team = earlier.Team
			continue
		}
		plain, id := cmp.Or(folderName(s.Name), "team"), folderName(s.ID)
		name := plain
		if id != "" && id != plain && (folderName(s.Name) == "" || namesakes[strings.ToLower(plain)] > 1 || taken[strings.ToLower(plain)]) {
			name += "-" + id
		}
		for base, n := name, 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprint(base, "-", n)
		}
		submissions[i].Team, taken[strings.ToLower(name)] = name, true
		if slices.Contains(c.others, plain) {
			note(fmt.Sprintf("%s was not made by agon collect and is left alone; that team is in %s", plain, name))
		}
		if s.Platform == team.Plain && s.ID == "" && ids[plain] != "" {
			note(fmt.Sprintf("warning: %s is a new team; if it is late work of %s, remove the folder %[1]s, and name the work %[3]s", name, plain, ids[plain]))
		}
	}
	var left []string
	for _, record := range absent {
		left = append(left, record.Team)
	}
	if slices.Sort(left); len(left) > 10 {
		left = append(left[:10], fmt.Sprint("and ", len(left)-10, " more"))
	}
	if len(left) > 0 {
		note("in none of these sources, and left as they are: " + strings.Join(left, ", "))
	}
}
