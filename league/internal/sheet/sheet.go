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

	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/internal/csvfile"
	"agon/league/internal/team"
)

// A Mark is what one team earned.
type Mark struct {
	team.Identity
	Value float64
	// AllFaults is set if the bot had a fault in every game, as it has under
	// the wrong settings. Such a mark never takes the place of a higher one.
	AllFaults bool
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

// An Account tells what became of the marks.
type Account struct {
	// Notes are for the user. They name each team without a row, each row
	// without a team and each mark that was there before, and end with a count.
	Notes []string
	// Withheld names the teams whose earlier mark stands.
	Withheld []string
}

// Fill writes the sheet to out, which may be the file that it was read from,
// with the marks in it and every other byte as it was. The marks are out of
// most. After an error, the account has no notes.
func (s *Sheet) Fill(out string, marks []Mark, most float64) (Account, error) {
	claims, notes := s.claims(marks)
	if withheld, err := s.checkLoss(out, claims); err != nil {
		return Account{Withheld: withheld}, err
	}
	data, account, err := s.filled(claims, most)
	if err == nil {
		err = replaceFile(out, data)
	}
	if err != nil {
		return Account{Withheld: account.Withheld}, err
	}
	account.Notes = append(notes, account.Notes...)
	return account, nil
}

// claims lists, for each student, the marks of the teams that fit the row.
func (s *Sheet) claims(marks []Mark) (claims [][]Mark, notes []string) {
	claims = make([][]Mark, len(s.students))
	find := s.newFinder(marks)
	for _, mark := range marks {
		rows, err := find.rowsOf(mark.Identity)
		if err != nil {
			notes = append(notes, fmt.Sprintf("the team %s %v", mark.Team, err))
		}
		for _, row := range rows {
			claims[row] = append(claims[row], mark)
		}
	}
	return claims, notes
}

func (s *Sheet) filled(claims [][]Mark, most float64) (data []byte, a Account, err error) {
	var edits []csvfile.Edit
	for i, row := range s.students {
		teams, old := claims[i], row.Text(s.grade)
		note := func(format string, args ...any) {
			a.Notes = append(a.Notes, fmt.Sprintf("%s:%d: %s ", s.table.Name, row.Line, s.describe(row))+fmt.Sprintf(format, args...))
		}
		switch {
		case len(teams) == 0:
			note("has no team, and is left as it was")
		case len(teams) > 1:
			note("fits both %s and %s, and is left as it was", teams[0].Team, teams[1].Team)
		case !isBlank(old) && !decimal.MatchString(old):
			note("has %s, which is no number, and is left as it was", text.Excerpt(old))
		case teams[0].yieldsTo(old):
			note("keeps its %s, since %s had a fault in every game; empty the cell to give it %s", old, teams[0].Team, s.format(teams[0].Value))
			a.Withheld = append(a.Withheld, teams[0].Team)
		default:
			if !isBlank(old) && round(number(old)) != round(teams[0].Value) {
				note("had %s, and now has %s", old, s.format(teams[0].Value))
			}
			edits = append(edits, csvfile.Edit{Row: row, Column: s.grade, Number: s.format(teams[0].Value)})
		}
	}
	if s.most > 0 && round(s.most) != round(most) {
		a.Notes = append(a.Notes, fmt.Sprintf("warning: the sheet is out of %v and the marks are out of %v; they are not scaled", s.most, round(most)))
	}
	a.Notes = append(a.Notes, fmt.Sprintf("filled in %q for %d of %d rows", s.header.Text(s.grade), len(edits), len(s.students)))
	data, err = s.table.With(edits)
	return data, a, err
}

func (m Mark) yieldsTo(cell string) bool { return m.AllFaults && round(number(cell)) > round(m.Value) }

// checkLoss fails if out is an earlier copy of the sheet, with a mark that
// would give way to an empty cell or to a bot that did not play. It returns
// the teams of those bots.
func (s *Sheet) checkLoss(out string, claims [][]Mark) (withheld []string, _ error) {
	if info, err := os.Stat(out); err != nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	earlier, err := Open(out, s.header.Text(s.grade))
	if err != nil || earlier.platform != s.platform {
		return nil, nil
	}
	cells := map[string]string{}
	for _, row := range earlier.students {
		cells[earlier.keyOf(row)] = row.Text(earlier.grade)
	}
	var losers []string
	for i, row := range s.students {
		switch cell, teams := cells[s.keyOf(row)], claims[i]; {
		case number(cell) <= number(row.Text(s.grade)):
		case len(teams) == 1 && teams[0].yieldsTo(cell):
			losers, withheld = append(losers, s.describe(row)), append(withheld, teams[0].Team)
		case len(teams) != 1 && isBlank(row.Text(s.grade)):
			losers = append(losers, s.describe(row))
		}
	}
	if losers == nil {
		return nil, nil
	}
	return withheld, hint.With(fmt.Errorf("%s is left as it was, since it would lose the marks of %s, who now have no team or a fault in every game", out, text.Abridge(losers)),
		"to add to it, give it as --sheet too; to start afresh, remove it")
}

func (s *Sheet) describe(row csvfile.Row) string {
	if name := s.nameOf(row); name != "" {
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
