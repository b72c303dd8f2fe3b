// Package csvfile reads a table as spreadsheets save it, and changes cells in
// it without touching any other byte. encoding/csv can do neither: it knows one
// encoding and two line endings, and rewrites every cell's quoting.
package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"agon/internal/hint"
	"agon/internal/textfile"
)

// MaxBytes is the size of the largest table.
const MaxBytes = 16 << 20

const (
	separators = ",;\t|"
	bom        = "\uFEFF"
	saveAsCSV  = "save it as CSV"
)

// A Table is a parsed file.
type Table struct {
	Name      string
	Rows      []Row // less those that are blank
	Separator byte
	// Legacy is set if the file is in neither UTF-8 nor UTF-16. Its cells are
	// then read as Windows-1252, which may misspell them.
	Legacy bool

	text  []byte            // the file's bytes, or their UTF-8 if it is in UTF-16
	utf16 encoding.Encoding // or nil
}

// A Row is one record.
type Row struct {
	Line  int // from 1
	Cells []Cell
}

// A Cell is one field.
type Cell struct {
	Text       string // trimmed, in composed UTF-8
	start, end int    // in Table.text, with any quotes
}

// Text returns the text in a column, or "" if the row has no such column.
func (r Row) Text(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column].Text
}

// Read parses the file at path.
func Read(path string) (*Table, error) {
	data, err := textfile.Format{MaxBytes: MaxBytes}.Load(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse finds the encoding and the separator of data, and splits it.
func Parse(name string, data []byte) (*Table, error) {
	t := &Table{Name: name, text: data, utf16: utf16Of(data)}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")) {
		return nil, t.Error(0, hint.With(errors.New("it is a workbook or an archive, not text"), saveAsCSV))
	}
	if t.utf16 != nil {
		t.text, _ = t.utf16.NewDecoder().Bytes(data)
		if again, _ := t.utf16.NewEncoder().Bytes(t.text); !bytes.Equal(again, data) {
			return nil, t.Error(0, hint.With(errors.New("its UTF-16 is damaged"), saveAsCSV))
		}
	}
	if bytes.IndexByte(t.text, 0) >= 0 {
		return nil, t.Error(0, hint.With(errors.New("it is not text"), saveAsCSV))
	}
	t.Legacy = !utf8.Valid(t.text)
	start := len(t.text) - len(bytes.TrimPrefix(t.text, []byte(bom)))
	t.Separator = t.findSeparator(start)
	var err error
	t.Rows, err = t.split(start, t.Separator, len(t.text))
	if len(t.Rows) > 0 && strings.HasPrefix(t.Rows[0].Text(0), "sep=") { // Excel's way of naming the separator
		t.Rows = t.Rows[1:]
	}
	return t, err
}

// Error reports a fault in a line of the table, or with 0 in the whole.
func (t *Table) Error(line int, err error) error {
	return &textfile.Error{Name: t.Name, Line: line, Err: err}
}

// utf16Of knows unmarked UTF-16 by its zero bytes: even in a table of other
// scripts, the separators and the digits are ASCII.
func utf16Of(data []byte) encoding.Encoding {
	zero := bytes.IndexByte(data, 0)
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE")):
		zero = 1
	case bytes.HasPrefix(data, []byte("\xFE\xFF")):
		zero = 0
	case zero < 0:
		return nil
	}
	if zero%2 == 0 {
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
}

// findSeparator picks the one under which most of the first rows are equally
// wide, and among those the one that makes them widest.
func (t *Table) findSeparator(start int) byte {
	const sample = 50
	best, bestRows, bestWidth := separators[0], 0, 0
	for _, separator := range []byte(separators) {
		rows, _ := t.split(start, separator, sample)
		widths := map[int]int{}
		for _, row := range rows {
			width := len(row.Cells)
			widths[width]++
			if width > 1 && cmp.Or(cmp.Compare(widths[width], bestRows), cmp.Compare(width, bestWidth)) > 0 {
				best, bestRows, bestWidth = separator, widths[width], width
			}
		}
	}
	return best
}

// split works on bytes, which suits every code page that extends ASCII.
func (t *Table) split(at int, separator byte, most int) (rows []Row, err error) {
	for line := 1; at < len(t.text) && len(rows) < most; line++ {
		row, start := Row{Line: line}, at
		for more := true; more; at++ {
			cell, ok := t.cellAt(at, separator)
			if !ok {
				return rows, t.Error(line, errors.New("a quotation mark is never closed"))
			}
			row.Cells, at = append(row.Cells, cell), cell.end
			more = at < len(t.text) && t.text[at] == separator
		}
		line += bytes.Count(t.text[start:at-1], []byte("\n"))
		if bytes.HasPrefix(t.text[at-1:], []byte("\r\n")) {
			at++
		}
		if slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Text != "" }) {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func (t *Table) cellAt(start int, separator byte) (Cell, bool) {
	var content []byte
	rest := bytes.TrimLeft(t.text[start:], " ")
	for first := true; len(rest) > 0 && rest[0] == '"'; first = false {
		inside, after, closed := bytes.Cut(rest[1:], []byte(`"`))
		if !closed {
			return Cell{}, false
		}
		if !first {
			content = append(content, '"')
		}
		content, rest = append(content, inside...), after
	}
	length := bytes.IndexAny(rest, "\r\n"+string(rune(separator)))
	if length < 0 {
		length = len(rest)
	}
	content = append(content, rest[:length]...)
	if !utf8.Valid(content) {
		content, _ = charmap.Windows1252.NewDecoder().Bytes(content)
	}
	text := norm.NFC.String(strings.TrimFunc(string(content), isPadding))
	return Cell{text, start, len(t.text) - len(rest) + length}, true
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1A'
}

// An Edit puts a number into a cell.
type Edit struct {
	Row    Row
	Column int
	Number string // in ASCII, without quotes
}

// With returns the file with the edits made, of which a row may have one.
func (t *Table) With(edits []Edit) ([]byte, error) {
	edits = slices.SortedFunc(slices.Values(edits), func(a, b Edit) int { return a.Row.Cells[0].start - b.Row.Cells[0].start })
	var out []byte
	at := 0
	for _, edit := range edits {
		// Spreadsheets may leave out the empty cells at the end of a row.
		last := len(edit.Row.Cells) - 1
		cell, lacking := edit.Row.Cells[min(edit.Column, last)], max(0, edit.Column-last)
		if lacking > 0 {
			cell.start = cell.end
		}
		if cell.start < at {
			return nil, fmt.Errorf("line %d is changed twice", edit.Row.Line)
		}
		number := edit.Number
		if strings.IndexByte(number, t.Separator) >= 0 || bytes.HasPrefix(t.text[cell.start:cell.end], []byte(`"`)) {
			number = `"` + number + `"`
		}
		out = append(out, t.text[at:cell.start]...)
		out = append(out, strings.Repeat(string(rune(t.Separator)), lacking)+number...)
		at = cell.end
	}
	out = append(out, t.text[at:]...)
	if t.utf16 != nil {
		return t.utf16.NewEncoder().Bytes(out)
	}
	return out, nil
}
