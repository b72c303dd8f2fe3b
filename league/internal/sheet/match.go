package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"agon/league/internal/team"
)

// A finder looks up students' rows, as indexes into layout.students.
type finder struct {
	*layout
	byKey, byName map[string][]int
	// byDetail covers the other cells that say who a student is: an address, a
	// login, a student number or a group.
	byDetail map[string][]int
}

func (l *layout) newFinder() finder {
	f := finder{l, map[string][]int{}, map[string][]int{}, map[string][]int{}}
	for i, row := range l.students {
		add := func(index map[string][]int, word string) {
			if rows := index[word]; word != "" && (len(rows) == 0 || rows[len(rows)-1] != i) {
				index[word] = append(rows, i)
			}
		}
		add(f.byKey, l.keyOf(row))
		add(f.byName, foldName(row.Text(l.name)))
		for column := 2; column < l.details; column++ {
			add(f.byDetail, fold(row.Text(column)))
		}
	}
	return f
}

var errNoRow = errors.New("has no row in the sheet")

// rowsOf returns the rows that take a team's mark. An error completes a
// sentence about the team, and may come with the rows of some of its members.
func (f finder) rowsOf(who team.Identity) (rows []int, err error) {
	if who.Platform == f.platform {
		rows = f.byKey[who.ID]
		// Moodle numbers groups apart from participants, so a group's number
		// may be that of a stranger's row.
		if group := f.byDetail[fold(who.Name)]; f.platform == team.Moodle && len(group) > 0 &&
			!slices.ContainsFunc(rows, func(row int) bool { return slices.Contains(f.byName[foldName(who.Name)], row) }) {
			rows = group
		}
		if len(rows) == 0 {
			return nil, errNoRow
		}
		return rows, nil
	}

	for _, id := range append([]string{who.ID}, who.Partners...) {
		found := f.byDetail[fold(id)]
		if len(found) == 0 && who.Platform == team.Plain {
			found = f.byKey[id]
		}
		if len(found) == 0 {
			err = fmt.Errorf("has a member, %s, with no row in the sheet", id)
		}
		rows = append(rows, found...)
	}
	if slices.Sort(rows); len(rows) > 0 {
		return slices.Compact(rows), err
	}
	if rows = f.byDetail[fold(who.Name)]; len(rows) > 0 {
		return rows, nil
	}
	switch rows = f.byName[foldName(who.Name)]; len(rows) {
	case 0:
		return nil, errNoRow
	case 1:
		return rows, nil
	}
	return nil, fmt.Errorf("fits %d students of one name, so none has its mark", len(rows))
}

// words drops case and punctuation, which platforms change in a file's name.
func words(s string) []string {
	return strings.FieldsFunc(strings.ToLower(norm.NFC.String(s)), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
	})
}

func fold(s string) string { return strings.Join(words(s), " ") }

// foldName also drops the order, since Canvas writes "Last, First".
func foldName(s string) string { return strings.Join(slices.Sorted(slices.Values(words(s))), " ") }
