package canvas

import (
	"fmt"
	"strings"
)

// Cell names the piece on one cell of a grid.
func Cell(x, y int) Key { return Key(fmt.Sprintf("%d,%d", x, y)) }

// Label returns an SVG text element.
func Label(class string, x, y int, markup string) string {
	return fmt.Sprintf(`<text class="%s" x="%d" y="%d">%s</text>`, class, x, y, markup)
}

// Rect returns an SVG rectangle with rounded corners.
func Rect(class string, x, y, width, height, corner int) string {
	return fmt.Sprintf(`<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="%d"/>`, class, x, y, width, height, corner)
}

// Circle returns an SVG circle.
func Circle(class string, x, y, radius int) string {
	return fmt.Sprintf(`<circle class="%s" cx="%d" cy="%d" r="%d"/>`, class, x, y, radius)
}

// Times joins what draw returns for each number below n.
func Times(n int, draw func(int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(draw(i))
	}
	return b.String()
}

// Short writes a number in at most four characters.
func Short(n int64) string {
	units := []string{"", "k", "M", "G", "T", "P", "E"}
	for n >= 1000 {
		n, units = n/1000, units[1:]
	}
	return fmt.Sprint(n, units[0])
}
