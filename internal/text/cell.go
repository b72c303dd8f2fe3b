package text

import "strings"

// Cell makes s safe as a field of a CSV file. It is Line, with an apostrophe
// before a start that a spreadsheet would run as a formula. Quoting is left to
// encoding/csv.
func Cell(s string) string {
	s = Line(s)
	if strings.IndexAny(strings.TrimLeft(s, " "), "=+-@") == 0 {
		return "'" + s
	}
	return s
}
