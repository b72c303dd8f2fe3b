package folder

import (
	"encoding/base64"
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode/utf8"

	"agon/internal/text"
	"agon/league/internal/canvas"
	"agon/league/internal/folder/record"
)

const (
	width, height, margin = 720, 600, 16

	// A character's cell at the style sheet's font size.
	cellWidth, cellHeight = 10, 20
	// Text is scaled to fit, within these numbers of cells.
	minColumns, maxColumns = 32, 240
	minRows, maxRows       = 12, 120
)

// painter shows a frame's SVG, or else its text. Neither is ever markup of the page.
func painter() canvas.Painter {
	columns, rows := minColumns, minRows // they only grow, so that the text does not jump about
	return canvas.For(func(c *canvas.Canvas, p record.Position) {
		c.Style = canvas.Framed
		c.Lay(width, height, canvas.Rect("paper", 0, 0, width, height, 14))
		for _, score := range p.Scores {
			c.Scores = append(c.Scores, fmt.Sprint(score))
		}
		box := fmt.Sprintf(`x="%d" y="%d" width="%d" height="%d"`, margin, margin, width-2*margin, height-2*margin)
		if p.SVG != "" {
			c.Put("frame", fmt.Sprintf(`<image %s href="%s"/>`, box, imageURL(p.SVG)))
			return
		}
		var markup strings.Builder
		for row, line := range fit(p.Text) {
			columns, rows = max(columns, utf8.RuneCountInString(line)), max(rows, row+1)
			if line != "" {
				markup.WriteString(canvas.Label("typed", 0, row*cellHeight+cellHeight/2, html.EscapeString(line)))
			}
		}
		c.Put("frame", fmt.Sprintf(`<svg %s viewBox="0 0 %d %d" preserveAspectRatio="xMinYMin">%s</svg>`,
			box, columns*cellWidth, rows*cellHeight, &markup))
	})
}

var (
	rootTag          = regexp.MustCompile(`<svg(\s+[^\s=>]+\s*=\s*("[^"]*"|'[^']*'))*\s*/?>`)
	defaultNamespace = regexp.MustCompile(`\sxmlns\s*=`)
)

// imageURL makes an image of an SVG. In an image, browsers run no script and load nothing.
func imageURL(svg string) string {
	// Inline SVG needs no namespaces, so people leave them out.
	if root := rootTag.FindStringIndex(svg); root != nil {
		name, declared := root[0]+len("<svg"), svg[root[0]:root[1]]
		if strings.Contains(svg, "xlink:") && !strings.Contains(declared, "xmlns:xlink") {
			svg = svg[:name] + ` xmlns:xlink="http://www.w3.org/1999/xlink"` + svg[name:]
		}
		if !defaultNamespace.MatchString(declared) {
			svg = svg[:name] + ` xmlns="http://www.w3.org/2000/svg"` + svg[name:]
		}
	}
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(strings.TrimSpace(svg)))
}

// fit breaks text into lines that fit the picture, and marks where it is cut.
func fit(s string) (lines []string) {
	for line := range strings.Lines(s) {
		runes := []rune(text.Line(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")))
		for more := true; more; more = len(runes) > 0 {
			if len(lines) == maxRows-1 {
				return append(lines, "…")
			}
			n := min(len(runes), maxColumns)
			lines, runes = append(lines, string(runes[:n])), runes[n:]
		}
	}
	return lines
}
