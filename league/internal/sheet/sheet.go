// Package sheet takes marks to a learning platform: it fills in a grade sheet
// downloaded from Moodle or Canvas, and writes Gradescope's results.json.
package sheet

import (
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"agon/league/internal/csvfile"
	"agon/league/internal/team"
)

// A Mark is what one team earned.
type Mark struct {
	team.Identity
	Value float64
}

// A Sheet is a downloaded grade sheet, and the column in it that takes marks.
type Sheet struct {
	table *csvfile.Table
	layout
}

// Open reads a sheet. The column is a header, or "" to have it found.
func Open(path, column string) (*Sheet, error) {
	table, err := csvfile.Read(path)
	if err != nil {
		return nil, err
	}
	return newSheet(table, column)
}

func newSheet(table *csvfile.Table, column string) (*Sheet, error) {
	l, err := findLayout(table, column)
	if err != nil {
		return nil, table.Error(0, err)
	}
	return &Sheet{table, l}, nil
}

// Fill writes the sheet to out, which may be the file that it was read from,
// with the marks in it and every other byte as it was. The marks are out of
// most. The notes are for the user: they name each team without a row and each
// row without a team, and end with a count.
func (s *Sheet) Fill(out string, marks []Mark, most float64) (notes []string, err error) {
	data, notes, err := s.filled(marks, most)
	if err != nil {
		return nil, err
	}
	return notes, replaceFile(out, data)
}

func (s *Sheet) filled(marks []Mark, most float64) (data []byte, notes []string, err error) {
	claims := make([][]Mark, len(s.students))
	find := s.newFinder()
	for _, mark := range marks {
		rows, err := find.rowsOf(mark.Identity)
		if err != nil {
			notes = append(notes, fmt.Sprintf("the team %s %v", mark.Team, err))
		}
		for _, row := range rows {
			claims[row] = append(claims[row], mark)
		}
	}
	var edits []csvfile.Edit
	for i, row := range s.students {
		where := fmt.Sprintf("%s:%d: %s", s.table.Name, row.Line, s.describe(row))
		switch teams := claims[i]; len(teams) {
		case 0:
			notes = append(notes, where+" has no team, and is left as it was")
		case 1:
			edits = append(edits, csvfile.Edit{Row: row, Column: s.grade, Number: s.format(teams[0].Value)})
		default:
			notes = append(notes, fmt.Sprintf("%s fits both %s and %s, and is left as it was", where, teams[0].Team, teams[1].Team))
		}
	}
	if s.most > 0 && round(s.most) != round(most) {
		notes = append(notes, fmt.Sprintf("warning: the sheet is out of %v and the marks are out of %v; they are not scaled", s.most, round(most)))
	}
	notes = append(notes, fmt.Sprintf("filled in %q for %d of %d rows", s.header.Text(s.grade), len(edits), len(s.students)))
	data, err = s.table.With(edits)
	return data, notes, err
}

func (s *Sheet) describe(row csvfile.Row) string {
	if name := row.Text(s.name); name != "" {
		return fmt.Sprintf("%s (%s)", name, s.keyOf(row))
	}
	return row.Text(s.key)
}

func (s *Sheet) format(mark float64) string {
	number := strconv.FormatFloat(mark, 'f', 2, 64)
	if s.decimalComma {
		return strings.Replace(number, ".", ",", 1)
	}
	return number
}

// round keeps the two decimals that the platforms show.
func round(x float64) float64 { return math.Round(x*100) / 100 }

// replaceFile leaves either the old file or the whole new one. A link or a
// device, such as /dev/stdout, is written through.
func replaceFile(path string, data []byte) error {
	mode := os.FileMode(0o666)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, mode)
	} else if err == nil {
		mode = info.Mode()
	}
	draft := filepath.Join(filepath.Dir(path), ".agon-"+rand.Text())
	err := os.WriteFile(draft, data, mode)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		os.Remove(draft)
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return nil
}
