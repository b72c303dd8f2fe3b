package web_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"agon/internal/testkit"
	"agon/league/catalog"
)

// A tab is a page in Chromium. Anything on its console fails the test, which
// covers exceptions, missing files and breaches of the security policy.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// TestInChromium shares one browser, and one tab, since a hidden tab stops updating.
func TestInChromium(t *testing.T) {
	t.Parallel()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testkit.Need(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(testkit.Patience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	d := serve(t, sampleDatabase(t))
	site := behindProxy(t, d.url)
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	defer stop()
	ctx, closeTab := chromedp.NewContext(allocator)
	defer closeTab()
	check(t, chromedp.Do(ctx, chromedp.Navigate("about:blank")))
	var console testkit.Output
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			fmt.Fprintln(&console, message.URL, message)
		}
	}()

	t.Run("a person plays our bot", func(t *testing.T) { tab{t, ctx}.playAGame(site) })
	t.Run("standings follow a run", func(t *testing.T) { tab{t, ctx}.followARun(site, d.db) })
	t.Run("frames run no script", func(t *testing.T) { tab{t, ctx}.stepThroughFrames(ownGameReport(t)) })
	t.Run("replays from files", func(t *testing.T) { tab{t, ctx}.stepThroughReplays(report(t, d.db, "--all")) })
	t.Run("feedback stands alone", func(t *testing.T) { tab{t, ctx}.readFeedback() })
	t.Run("pages fit a phone", func(t *testing.T) { tab{t, ctx}.fitAPhone(site) })
	if said := console.String(); said != "" {
		t.Errorf("the console says:\n%s", said)
	}
}

// behindProxy serves the daemon under a path, and returns that address.
func behindProxy(t *testing.T, daemonURL string) string {
	target, _ := url.Parse(daemonURL)
	proxy, transport := httputil.NewSingleHostReverseProxy(target), &http.Transport{}
	proxy.Transport = transport
	front := httptest.NewServer(http.StripPrefix("/lab", proxy))
	t.Cleanup(transport.CloseIdleConnections)
	t.Cleanup(front.Close)
	return front.URL + "/lab/"
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, testkit.Patience)
	defer cancel()
	check(b.t, chromedp.Do(ctx, steps...))
}

func (b tab) text(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	check(b.t, err)
	return value
}

// await waits, across navigations, until a JavaScript expression is true.
func (b tab) await(expression string) {
	b.t.Helper()
	testkit.Eventually(b.t, expression, func() bool {
		holds, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("document.readyState === 'complete' && Boolean("+expression+")"))
		return holds
	})
}

func (b tab) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

func (b tab) playAGame(site string) {
	b.do(chromedp.Navigate(site+"play"), chromedp.SetValue(chromedp.CSS("[name=size]"), "6"),
		chromedp.SetValue(chromedp.CSS("[name=move_time_ms]"), "120000"), chromedp.SetValue(chromedp.CSS("[name=black_name]"), hostileName))
	b.click("[name=black][value=person]")
	b.click("#create")
	const moves, legal = "document.getElementById('moves').textContent", "document.querySelector('.yours .legal')"
	b.await(legal)
	if name := b.text("document.querySelector('.seats strong').textContent"); name != hostileName {
		b.t.Errorf("the name is shown as %q", name)
	}

	// The first move is made with the keyboard, and the others with the mouse.
	before, square := b.text(moves), b.text(legal+".id")
	b.do(chromedp.Focus(chromedp.CSS("#squares [tabindex='0']")), chromedp.KeyEvent(kb.ArrowDown+kb.ArrowUp+kb.Enter))
	for {
		b.await(fmt.Sprintf("%s.startsWith(%q) && (%s || !document.getElementById('replay').hidden)", moves, before+" "+square, legal))
		if square = b.text(legal + "?.id"); square == "undefined" {
			break
		}
		before = b.text(moves)
		b.click("#" + square)
	}
	discs := b.text("document.querySelectorAll('#squares .black').length")
	b.click("#replay")
	b.await("document.getElementById('board')")
	b.do(chromedp.KeyEvent(kb.End))
	b.await("document.querySelectorAll('#board .disc.seat0').length === " + discs)
}

func (b tab) followARun(site, db string) {
	run := func(rounds string) {
		testkit.Start(b.t, nil, "agon", "run", "austerity", "shenzi", "banzai", "--db", db, "--name", "live", "--rounds", rounds).Expect(0)
	}
	run("1")
	newClient(b.t, site).await("tournaments/live/", "2 of 2 games")
	b.do(chromedp.Navigate(site+"tournaments/live/"), chromedp.Focus(chromedp.CSS("a[href='bot-banzai.html']")))
	run("2")
	b.await("document.querySelectorAll('.games li').length === 4 && document.querySelector('progress').value === 4")
	if focused := b.text("document.activeElement.textContent"); focused != "banzai" {
		b.t.Errorf("the update moved the focus to %.40q", focused)
	}
}

func (b tab) stepThroughReplays(dir string) {
	// A piece that was removed leaves its empty group behind.
	const picture = "[...document.querySelectorAll('#pieces > g, #marks > g')].map(g => g.innerHTML).sort().join('')"
	const step = "document.getElementById('step').textContent"
	for _, game := range catalog.Names() {
		b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: dir + "/tournaments/" + game + "/game-1.html"}).String()))
		start := b.text(picture)
		b.do(chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 4) + kb.ArrowLeft))
		third := b.text(picture)
		if b.text(step) != "3" || third == start {
			b.t.Errorf("%s: the arrow keys lead to step %s", game, b.text(step))
		}
		b.do(chromedp.KeyEvent(kb.End))
		end := b.text(picture)
		b.do(chromedp.KeyEvent(kb.Home))
		if end == third || b.text(picture) != start {
			b.t.Errorf("%s: End and Home do not lead there and back", game)
		}
		if b.text("getComputedStyle(document.querySelector('.stage')).overflow") != "auto" {
			b.t.Errorf("%s: the style sheet did not load", game)
		}
	}
	b.do(chromedp.KeyEvent(" "))
	b.await(step + " > 1")
}

func (b tab) readFeedback() {
	dir := testkit.Dir(b.t)
	idle := testkit.File(b.t, dir, "idle", "#!/bin/sh\nwhile read m; do case $m in dowhat) echo wild;; eog) exit;; esac; done\n")
	rubric := testkit.File(b.t, dir, "rubric.toml", "[[opponent]]\nbot = 'shenzi'\nrounds = 1\nmarks = 1")
	testkit.Start(b.t, nil, "agon", "grade", "austerity", rubric, idle, "--clock", "60s", "--db", dir+"/marks.db", "--feedback", dir+"/pages").Expect(0)
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: dir + "/pages/idle.html"}).String()))
	// The second replay takes the keys over from the first.
	for i := range 2 {
		loss := fmt.Sprintf("document.querySelectorAll('.setback')[%d]", i)
		b.text(loss + ".querySelector('summary').click()")
		b.await(loss + ".querySelector('#board') && document.querySelectorAll('#board').length === 1")
		b.do(chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 2+i)))
		if step := b.text("document.getElementById('step').textContent"); step != fmt.Sprint(2+i) {
			b.t.Errorf("loss %d: the arrow keys lead to step %s", i, step)
		}
	}
	if b.text("getComputedStyle(document.querySelector('.stage')).overflow") != "auto" {
		b.t.Error("the page has no style")
	}
}

func (b tab) fitAPhone(site string) {
	b.do(chromedp.EmulateViewport(360, 700))
	game := newClient(b.t, strings.TrimSuffix(site, "/")).create("client", "person")
	for _, page := range []string{
		"index.html", "play", "play/" + game.ID, "staff", "tournaments/dice/", "tournaments/dice/cross.html",
		"tournaments/dice/games.html", "tournaments/dice/bot-ada.html", "tournaments/dice/game-1.html",
	} {
		b.do(chromedp.Navigate(site + page))
		const spilt = `[document.documentElement, ...document.querySelectorAll('.card')].filter(e => e.scrollWidth > e.clientWidth).length`
		if b.text(spilt) != "0" {
			b.t.Errorf("%s is wider than the screen", page)
		}
	}
}
