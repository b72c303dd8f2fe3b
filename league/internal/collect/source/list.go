package source

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/league/internal/csvfile"
	"agon/league/internal/team"
)

var (
	// remoteURL covers scheme://host/path and ssh's user@host:path.
	remoteURL = regexp.MustCompile(`^[a-zA-Z][\w+.-]*://|^\w[\w.-]*@[\w.-]+:`)

	teamHeader = regexp.MustCompile(`(?i)^(team|group|name|student)([\W_]?name)?$`)
	idHeader   = regexp.MustCompile(`(?i)^(\pL+[\W_])?id(entifier)?$`)
	// idAsDecimal is a student's number from a column that was formatted as numbers.
	idAsDecimal = regexp.MustCompile(`^(\d+)[.,]00?$`)
)

// columns says where a list has what. The id's may be -1.
type columns struct{ team, url, id int }

func (r *Reader) readRepositories(path string) ([]Submission, error) {
	table, err := csvfile.Read(path)
	if err != nil {
		return nil, hint.With(err, cmp.Or(hint.Of(err), whatSourcesAre))
	}
	return r.repositories(table, filepath.Dir(path))
}

// repositories reads a list whose relative paths start from dir.
func (r *Reader) repositories(table *csvfile.Table, dir string) (found []Submission, err error) {
	rows, c, ok := findColumns(table.Rows, dir)
	if !ok {
		return nil, table.Error(0, hint.With(errors.New("no row of it has a team and a git URL"), whatSourcesAre))
	}
	if table.Legacy {
		r.Note("warning: " + filepath.Base(table.Name) + " is not in UTF-8, so its names are read as Windows-1252")
	}
	listed := map[[2]string]int{}
	for _, row := range rows {
		id := idAsDecimal.ReplaceAllString(row.Text(c.id), "$1")
		s := Submission{Identity: team.Identity{Name: cmp.Or(row.Text(c.team), id), ID: id}, origin: row.Text(c.url)}
		if strings.HasPrefix(row.Text(0), "#") && !isRepository(s.origin, dir) {
			continue
		}
		if s.Name == "" {
			return nil, table.Error(row.Line, errors.New("the row names no team"))
		}
		// A group may have a row for each member.
		if i, again := listed[[2]string{s.Name, s.origin}]; again && s.origin != "" {
			if group := &found[i]; group.ID == "" {
				group.ID = id
			} else if id != "" && id != group.ID && !slices.Contains(group.Partners, id) {
				group.Partners = append(group.Partners, id)
			}
			continue
		}
		listed[[2]string{s.Name, s.origin}] = len(found)
		repo := &repository{url: s.origin, tag: r.Tag, before: r.Before}
		if repo.url != "" && !remoteURL.MatchString(repo.url) && !filepath.IsAbs(repo.url) {
			repo.url = filepath.Join(dir, repo.url)
		}
		repo.mirror = filepath.Join(r.Mirrors, fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%q %q %q", s.Name, s.ID, repo.url))))
		s.Contents = repo
		found = append(found, s)
	}
	return found, nil
}

func isRepository(cell, dir string) bool {
	if remoteURL.MatchString(cell) || filepath.IsAbs(cell) || strings.HasSuffix(cell, ".git") {
		return true
	}
	return cell != "" && slices.ContainsFunc([]string{".git", "objects"}, func(inside string) bool {
		_, err := os.Stat(filepath.Join(dir, cell, inside))
		return err == nil
	})
}

// findColumns takes the URL's column from the first row that has one. A header
// is optional, and so may be in any language. A column that is the same in every
// row, such as the assignment's name or address, gives way to one that is not.
func findColumns(rows []csvfile.Row, dir string) (teams []csvfile.Row, c columns, ok bool) {
	first := slices.IndexFunc(rows, func(row csvfile.Row) bool {
		c.url = slices.IndexFunc(row.Cells, func(cell csvfile.Cell) bool { return remoteURL.MatchString(cell.Text) })
		for i := len(row.Cells) - 1; c.url < 0 && i >= 0; i-- {
			if isRepository(row.Text(i), dir) {
				c.url = i
			}
		}
		return c.url >= 0 && len(row.Cells) > 1
	})
	if first < 0 {
		return nil, c, false
	}
	sample := rows[first]
	// Teams whose URL is missing or wrong may stand between the header and that row.
	above := slices.IndexFunc(rows[:first], func(row csvfile.Row) bool {
		filled := slices.DeleteFunc(slices.Clone(row.Cells), func(cell csvfile.Cell) bool { return cell.Text == "" })
		return len(filled) > 1 && row.Text(c.url) != "" && !strings.Contains(row.Text(c.url), "/")
	})
	if above < 0 {
		first = slices.IndexFunc(rows[:first+1], func(row csvfile.Row) bool { return len(row.Cells) > 1 && row.Text(c.url) != "" })
	}
	var header csvfile.Row
	if above >= 0 {
		header, first = rows[above], above+1
	}
	teams = rows[first:]
	// column returns the first column that fits, or -1.
	column := func(fits func(i int) bool) int {
		found := -1
		for i := range max(len(header.Cells), len(sample.Cells)) {
			if fits(i) && varies(teams, i) {
				return i
			} else if found < 0 && fits(i) {
				found = i
			}
		}
		return found
	}
	isURL := func(i int) bool { return i == c.url || remoteURL.MatchString(sample.Text(i)) }
	c.url = column(isURL)
	c.id = column(func(i int) bool { return idHeader.MatchString(header.Text(i)) })
	if c.team = column(func(i int) bool { return teamHeader.MatchString(header.Text(i)) }); c.team < 0 {
		c.team = column(func(i int) bool { return !isURL(i) && i != c.id && teams[0].Text(i) != "" })
	}
	if c.team < 0 {
		c.team = c.id
	}
	return teams, c, c.team >= 0
}

// varies reports whether two rows have different text in a column, other than none.
func varies(rows []csvfile.Row, column int) bool {
	seen := ""
	return slices.ContainsFunc(rows, func(row csvfile.Row) bool {
		seen = cmp.Or(seen, row.Text(column))
		return row.Text(column) != "" && row.Text(column) != seen
	})
}
