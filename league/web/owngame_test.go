package web_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"agon/hub"
	"agon/league/arena"
	"agon/league/internal/folder/record"
	"agon/league/schedule"
	"agon/league/store"
)

const (
	scriptedText = `</text></svg></script><script>console.log("ran")</script>  <img src=x onerror="console.log('ran')">`
	// It has no namespace, which a referee's author easily forgets.
	scriptedSVG = `<svg width="30" height="20" onload="console.log('ran')"><script>console.log("ran")</script><rect width="9" height="9"/></svg>`
)

// ownGameReport writes the report of a game whose frames try to run scripts.
func ownGameReport(t *testing.T) string {
	path := newDatabase(t)
	db, err := store.Create(path)
	check(t, err)
	defer db.Close()
	tournament := store.Tournament{Name: "own", Game: "own", Planned: 1}
	tournament.Rules.Bots = []arena.Bot{{Name: "a"}, {Name: "b"}}
	tournament.Rules.Settings.Folder, tournament.Rules.Settings.Title, tournament.Rules.Settings.Seats = "00", scriptedText, 2
	check(t, db.Begin(&tournament))
	var frames record.Writer
	for _, frame := range []record.Frame{{SVG: scriptedSVG}, {Text: scriptedText, Caption: scriptedText}, {SVG: `"/>` + scriptedText}, {SVG: scriptedSVG}} {
		check(t, frames.Add(frame))
	}
	result := hub.Result{Seats: []hub.SeatResult{{Score: 7}, {Place: 1}}, Record: frames.Finish([]int64{7, 0}, nil)}
	check(t, db.Add(tournament.ID, 1, schedule.Lineup{0, 1}, result))
	return report(t, path)
}

func TestFramesAreNeverMarkup(t *testing.T) {
	t.Parallel()
	page := crawlReport(t, ownGameReport(t))["/course/2026/tournaments/own/game-1.html"]
	if !strings.Contains(page, `href="data:image/svg+xml;base64,`) || strings.Contains(page, "<script>") || strings.Contains(page, "<img src=x") || strings.Contains(page, "onload") {
		t.Error(page)
	}
}

// stepThroughFrames relies on the test's watch on the console, where a script would show.
func (b tab) stepThroughFrames(dir string) {
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: dir + "/tournaments/own/game-1.html"}).String()))
	b.text(`(window.probe = new Image()).src = document.querySelector('#board image').getAttribute('href')`)
	b.await("probe.naturalWidth === 30")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	quoted, _ := json.Marshal(scriptedText)
	for _, shown := range []string{"#board text", "#note"} {
		b.await("document.querySelector('" + shown + "').textContent === " + string(quoted))
	}
	b.do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight))
	b.await("document.querySelector('.tally').textContent === '7' && document.querySelectorAll('#board *').length === 5")
}
