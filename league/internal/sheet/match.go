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
	// byGroup has the same cells as Moodle would write them in a file's name.
	byGroup map[string][]int
	// grouped is set if some of the teams are Moodle's groups.
	grouped bool
}

func (l *layout) newFinder(marks []Mark) finder {
	f := finder{layout: l, byKey: map[string][]int{}, byName: map[string][]int{}, byDetail: map[string][]int{}, byGroup: map[string][]int{}}
	for i, row := range l.students {
		add := func(index map[string][]int, word string) {
			if rows := index[word]; word != "" && (len(rows) == 0 || rows[len(rows)-1] != i) {
				index[word] = append(rows, i)
			}
		}
		add(f.byKey, l.keyOf(row))
		add(f.byName, foldName(l.nameOf(row)))
		if l.platform == team.Moodle { // all that a blind worksheet says of a student
			add(f.byDetail, fold(row.Text(l.key)))
		}
		for column := l.rest; column < l.details; column++ {
			add(f.byDetail, fold(row.Text(column)))
			add(f.byGroup, foldGroup(row.Text(column)))
		}
	}
	f.grouped = l.platform == team.Moodle && slices.ContainsFunc(marks, func(m Mark) bool {
		return m.Platform == team.Moodle && !f.isStudent(m.Identity) && len(f.byGroup[foldGroup(m.Name)]) > 0
	})
	return f
}

// isStudent reports whether the row with a Moodle team's number has its name.
func (f finder) isStudent(who team.Identity) bool {
	return slices.ContainsFunc(f.byKey[who.ID], func(row int) bool { return foldGroup(f.nameOf(f.students[row])) == foldGroup(who.Name) })
}

var errNoRow = errors.New("has no row in the sheet")

// rowsOf returns the rows that take a team's mark. An error completes a
// sentence about the team, and may come with the rows of some of its members.
func (f finder) rowsOf(who team.Identity) (rows []int, err error) {
	if who.Platform == f.platform && who.ID != "" {
		rows = f.byKey[who.ID]
		// Moodle numbers groups apart from participants, so a group's number
		// may be that of a stranger's row.
		if f.grouped && !f.isStudent(who) {
			rows = f.byGroup[foldGroup(who.Name)]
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

// Moodle escapes a group's name as HTML, and then drops these signs from it.
var unsafeInFiles = strings.NewReplacer("amp;", "", "&", "", "<", "", ">", "", `"`, "", "`", "", "|", "", "'", "", ":", "", `\`, "", "/", "")

func foldGroup(s string) string { return fold(unsafeInFiles.Replace(s)) }
