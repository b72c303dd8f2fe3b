package web

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"agon/internal/text"
	"agon/league/internal/grade"
)

//go:embed assets templates
var files embed.FS

// policy allows our own scripts and styles, and nothing inline.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'"

// A page is the data for one template.
type page interface{ layout() *frame }

// A frame is what every page has. All links are relative, so that pages work
// from files and under any prefix.
type frame struct {
	Template string
	Title    string
	Root     string // leads from the page's folder to the top
	Live     bool   // served by the daemon, not written to a file
	Staff    bool
	Refresh  int // seconds between looks for a newer version; 0 for none
}

func (f *frame) layout() *frame { return f }

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"policy":    func() string { return policy },
		"slug":      slug,
		"comma":     func(n int) string { return humanize.Comma(int64(n)) },
		"count":     count,
		"add":       func(a, b int) int { return a + b },
		"mark":      grade.Number,
		"printable": text.Block,
		"iso":       func(t time.Time) string { return t.Format(time.RFC3339) },
	}).ParseFS(files, "templates/*.html"))
})

// count writes "1 game" or "1,200 games".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(humanize.Comma(int64(n)), " ", noun)
}

func render(w io.Writer, p page) error {
	return templates().ExecuteTemplate(w, p.layout().Template+".html", p)
}
