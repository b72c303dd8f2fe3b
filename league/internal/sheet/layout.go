package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"agon/internal/hint"
	"agon/league/internal/csvfile"
	"agon/league/internal/team"
)

// A layout says what is where in a sheet. Headers are translated, so it is
// found from the shape of the cells.
type layout struct {
	platform team.Platform
	header   csvfile.Row
	students []csvfile.Row
	// Columns, from 0. Those from rest up to details also say who the student is.
	key, rest, details, grade int
	name                      []int

	most         float64 // the sheet's highest mark, or 0 if it states none
	decimalComma bool
}

var (
	// Moodle's identifier is a translated word and the number, with or without a space.
	participant = regexp.MustCompile(`^\D*\pL\D*(\d+)$`)
	wholeNumber = regexp.MustCompile(`^(\d+)(?:[.,]0+)?$`)
	decimal     = regexp.MustCompile(`^\d+(?:[.,]\d+)?$`)
	// Canvas heads an assignment's column with its title and its id.
	assignment = regexp.MustCompile(`^(?s)(.*?)\s*\((\d+)\)$`)
)

func findLayout(table *csvfile.Table, column string) (layout, error) {
	// The first student's row tells the platform. Canvas's may come after rows
	// about the assignments, whose second cell is empty.
	for first, row := range table.Rows {
		above := first - 1
		for above >= 0 && table.Rows[above].Text(1) == "" {
			above--
		}
		if above < 0 {
			continue
		}
		l := layout{header: table.Rows[above], rest: 2}
		switch {
		case wholeNumber.MatchString(row.Text(1)):
			l.platform, l.name, l.key = team.Canvas, []int{0}, 1
		case participant.MatchString(row.Text(0)):
			l.platform, l.key, l.name = team.Moodle, 0, []int{1}
		case wholeNumber.MatchString(row.Text(2)) && l.header.Text(2) == "ID": // Canvas can split the names
			l.platform, l.name, l.key, l.rest = team.Canvas, []int{0, 1}, 2, 3
		default:
			continue
		}
		l.students = slices.DeleteFunc(slices.Clone(table.Rows[first:]), func(row csvfile.Row) bool { return l.keyOf(row) == "" })
		l.decimalComma = table.Separator == ';'
		if l.platform == team.Canvas {
			return l, l.findAssignment(column, table.Rows[above+1:first])
		}
		return l, l.findGrade(column)
	}
	return layout{}, hint.With(errors.New("it has no student's row of a Moodle grading worksheet or a Canvas gradebook"),
		`in Moodle choose "Download grading worksheet" in the assignment, and in Canvas "Export" in the gradebook`)
}

// keyOf returns the platform's number for a row's student, or "".
func (l *layout) keyOf(row csvfile.Row) string {
	pattern := participant
	if l.platform == team.Canvas {
		pattern = wholeNumber
	}
	if match := pattern.FindStringSubmatch(row.Text(l.key)); match != nil {
		return match[1]
	}
	return ""
}

// nameOf returns the name of a row's student, or "".
func (l *layout) nameOf(row csvfile.Row) string {
	var parts []string
	for _, column := range l.name {
		parts = append(parts, row.Text(column))
	}
	return strings.Join(parts, ", ")
}

// findGrade relies on Moodle putting the grade just before the maximum, which
// is the last column with one number in every row.
func (l *layout) findGrade(column string) (err error) {
	maximum := len(l.header.Cells) - 1
	for ; maximum > 2; maximum-- {
		first := l.students[0].Text(maximum)
		if number(first) > 0 && l.every(maximum, func(s string) bool { return s == first }) &&
			l.every(maximum-1, func(s string) bool { return isBlank(s) || decimal.MatchString(s) }) {
			break
		}
	}
	if l.grade = maximum - 1; l.grade == 2 {
		l.name = nil // blind marking leaves out the names, so only the status comes first
	}
	switch {
	case column != "":
		l.grade, err = l.named(column, l.columns())
	case maximum <= 2:
		err = hint.With(errors.New("cannot tell which column takes the marks: none holds the maximum grade"), l.choices(l.columns()))
	}
	if l.details = l.grade; maximum > 2 && l.grade == maximum-1 {
		l.setMost(l.students[0].Text(maximum))
	}
	return err
}

// findAssignment picks Canvas's column. The rows between the header and the
// students include "Points Possible".
func (l *layout) findAssignment(column string, about []csvfile.Row) (err error) {
	assignments := slices.DeleteFunc(l.columns(), func(c int) bool { return !assignment.MatchString(l.header.Text(c)) })
	switch {
	case column != "":
		l.grade, err = l.named(column, l.columns())
	case len(assignments) == 1:
		l.grade = assignments[0]
	case len(assignments) == 0:
		err = hint.With(errors.New("it has no assignment's column"), "publish the assignment in Canvas, and export the gradebook again")
	default:
		err = hint.With(fmt.Errorf("it has %d assignments", len(assignments)), l.choices(assignments))
	}
	l.details = slices.Min(append(assignments, l.grade))
	for _, row := range about {
		if decimal.MatchString(row.Text(l.grade)) {
			l.setMost(row.Text(l.grade))
		}
	}
	return err
}

// named finds a column by its header, or by an assignment's title or id.
func (l *layout) named(name string, among []int) (int, error) {
	found := slices.DeleteFunc(slices.Clone(among), func(c int) bool {
		header := l.header.Text(c)
		return !slices.ContainsFunc(append(assignment.FindStringSubmatch(header), header), func(s string) bool { return fold(s) == fold(name) })
	})
	switch len(found) {
	case 0:
		return 0, hint.With(fmt.Errorf("it has no column %q that could take marks", name), l.choices(among))
	case 1:
		return found[0], nil
	}
	return 0, hint.With(fmt.Errorf("it has %d columns %q", len(found), name), l.choices(found))
}

func (l *layout) columns() (all []int) {
	for c := l.rest; c < len(l.header.Cells); c++ {
		all = append(all, c)
	}
	return all
}

func (l *layout) choices(columns []int) string {
	var headers []string
	for _, c := range columns {
		headers = append(headers, strconv.Quote(l.header.Text(c)))
	}
	return "name one with --column: " + strings.Join(headers, ", ")
}

func (l *layout) every(column int, holds func(string) bool) bool {
	return !slices.ContainsFunc(l.students, func(row csvfile.Row) bool { return !holds(row.Text(column)) })
}

// setMost also learns the decimal mark, which the platform reads as it wrote it.
func (l *layout) setMost(cell string) {
	l.most = number(cell)
	if strings.ContainsAny(cell, ".,") {
		l.decimalComma = strings.Contains(cell, ",")
	}
}

func isBlank(cell string) bool { return cell == "" || cell == "-" }

// number returns 0 for a cell that holds none.
func number(cell string) float64 {
	if !decimal.MatchString(cell) {
		return 0
	}
	x, _ := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x
}
