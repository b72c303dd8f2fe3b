package web_test

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/standings"
	"agon/league/store"
)

var link = regexp.MustCompile(`(?:href|src)="([^"#]+)`)

// crawl follows every link from start, checks that all are relative and lead
// somewhere, and returns the pages by path.
func crawl(c *client, start string) map[string]string {
	pages := map[string]string{}
	for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if _, seen := pages[path]; seen {
			continue
		}
		pages[path] = c.get(path)
		if strings.Contains(path, "/assets/") {
			continue
		}
		for _, match := range link.FindAllStringSubmatch(pages[path], -1) {
			to, err := url.Parse(html.UnescapeString(match[1]))
			switch {
			case err == nil && to.Scheme == "data":
			case err != nil || to.IsAbs() || strings.HasPrefix(match[1], "/"):
				c.t.Fatalf("%s links to %s", path, match[1])
			default:
				queue = append(queue, (&url.URL{Path: path}).ResolveReference(to).Path)
			}
		}
	}
	return pages
}

func expectNoSecrets(t *testing.T, pages map[string]string) {
	t.Helper()
	for path, page := range pages {
		for _, secret := range []string{fmt.Sprint(secretSeed), secretStderr, secretPath, secretVariable, token, "<img src=x"} {
			if strings.Contains(page, secret) {
				t.Errorf("%s shows %q", path, secret)
			}
		}
	}
}

func TestVisitorsSeeNoSecrets(t *testing.T) {
	t.Parallel()
	c := serve(t, sampleDatabase(t)).visitor()
	pages := crawl(c, "/")
	for _, game := range catalog.Names() {
		if !strings.Contains(pages["/tournaments/"+game+"/game-1.html"], `id="board"`) ||
			!strings.Contains(pages["/tournaments/"+game+"/game-2.html"], "never began") ||
			!strings.Contains(pages["/tournaments/"+game+"/bot-ada.html"], "could not be run") {
			t.Errorf("the pages of %s are missing or incomplete", game)
		}
	}
	api := "/api/tournaments/" + url.PathEscape(hostileName)
	for _, path := range []string{
		"/metrics", "/api/tournaments", api, api + "/standings", api + "/games", api + "/games/1", api + "/games/2",
		api + "/bots/" + url.PathEscape(hostileName),
	} {
		pages[path] = c.get(path)
	}
	// A label of a metric is not markup.
	pages["/metrics"] = strings.ReplaceAll(pages["/metrics"], `tournament="<img`, "")
	expectNoSecrets(t, pages)
}

func TestTheTokenShowsStderr(t *testing.T) {
	t.Parallel()
	d := serve(t, sampleDatabase(t))
	const page, api = "/tournaments/hex/game-1.html", "/api/tournaments/hex/games/1"
	browser, script, stranger := d.visitor(), d.visitor(), d.visitor()
	browser.post("/staff", "token=guess", http.StatusForbidden, "not the server")
	browser.post("/staff", "token="+token, http.StatusOK, "signed in")
	browser.get(page, secretStderr+"&lt;img")
	shown := map[string]string{"after staff": stranger.get(page)}
	browser.get("/tournaments/hex/game-2.html", secretPath)
	script.header.Set("Authorization", "Bearer "+token)
	script.get(api, secretStderr)
	shown["API after staff"] = stranger.get(api)
	script.header.Set("Authorization", "Bearer guess")
	script.expect(http.MethodGet, api, "", http.StatusUnauthorized)

	site, _ := url.Parse(d.url)
	pass := browser.Jar.Cookies(site)[0]
	shown["cookie"] = pass.Value
	stranger.header.Set("Cookie", pass.Name+"=9"+pass.Value[1:])
	shown["prolonged cookie"] = stranger.get(page)
	browser.post("/staff", "leave=", http.StatusOK, "Sign in")
	shown["signed out"] = browser.get(page)
	expectNoSecrets(t, shown)

	open := serve(t, newDatabase(t), "AGON_TOKEN=").visitor()
	open.post("/staff", "token=", http.StatusForbidden, "has no")
}

func TestAPI(t *testing.T) {
	t.Parallel()
	c := serve(t, sampleDatabase(t)).visitor()
	const api = "/api/tournaments/hex"
	rows := decode[[]standings.Row](t, c.get(api+"/standings"))
	if first := rows[0]; len(rows) != 3 || first.Bot != "ada" || first.Wins != 1 || first.Faults != 1 {
		t.Errorf("standings: %+v", rows)
	}
	c.get(api, `"planned":6,"played":2`, `"standings":[{"rank":1`)
	c.get(api+"/bots/ada", `"meetings":[{"ahead":1,"level":1,"behind":0`)
	c.get(api+"/games/1", `"record":{"size":11`, `"result":"win"`)
	for query, want := range map[string]string{
		"": "[{1} {2}]", "limit=1": "[{1}]", "after=1": "[{2}]", "faults=ada": "[{2}]", "bot=ada": "[{1} {2}]", "bot=ADA": "[]",
	} {
		if got := fmt.Sprint(decode[[]struct{ Number int }](t, c.get(api+"/games?"+query))); got != want {
			t.Errorf("games?%s lists %s, not %s", query, got, want)
		}
	}
	for _, query := range []string{"limit=0", "limit=1001", "after=-1", "after=x"} {
		c.expect(http.MethodGet, api+"/games?"+query, "", http.StatusBadRequest, `{"error":"`+query[:5])
	}
	for _, path := range []string{
		"/api/tournaments/go", api + "/games/3", api + "/games/0", api + "/games/x", api + "/bots/bob", "/api/games/none", "/nothing",
		"/tournaments/hex/game.html", "/tournaments/hex/game-1-2.html", "/tournaments/hex/cross-2-1.html", "/tournaments/hex/games-9.html",
		"/assets/..%2Ftemplates%2Fhome.html",
	} {
		c.expect(http.MethodGet, path, "", http.StatusNotFound, "there is no such")
	}
}

func report(t *testing.T, db string, args ...string) (dir string) {
	dir = filepath.Join(t.TempDir(), "a site")
	testkit.Start(t, nil, "agon", append([]string{"report", dir, "--db", db}, args...)...).Expect(0)
	return dir
}

func crawlReport(t *testing.T, dir string) map[string]string {
	site := httptest.NewServer(http.StripPrefix("/course/2026", http.FileServer(http.Dir(dir))))
	defer site.Close()
	return crawl(newClient(t, site.URL), "/course/2026/index.html")
}

func TestReportWorksUnderAPrefix(t *testing.T) {
	t.Parallel()
	db := sampleDatabase(t)
	dir := report(t, db, "--all")
	pages := crawlReport(t, dir)
	expectNoSecrets(t, pages)
	if !strings.Contains(pages["/course/2026/tournaments/dice/game-1.html"], `id="board"`) {
		t.Error("the report has no replay of Dice")
	}
	testkit.Start(t, nil, "agon", "report", dir, "--db", db).Expect(0)

	foreign := testkit.File(t, t.TempDir(), "index.html", "our course")
	refused := testkit.Start(t, nil, "agon", "report", filepath.Dir(foreign), "--db", db).Expect(1)
	if kept, _ := os.ReadFile(foreign); string(kept) != "our course" || !strings.Contains(refused.Stderr.String(), "not from agon report") {
		t.Errorf("a stranger's page is now %.40q: %s", kept, &refused.Stderr)
	}
}

// A tournament in progress has gaps, and a long game has parts.
func TestReportOfALargeTournamentIsPaged(t *testing.T) {
	t.Parallel()
	path := newDatabase(t)
	db, err := store.Create(path)
	check(t, err)
	defer db.Close()
	tournament := store.Tournament{Name: "big", Game: catalog.CSRobots, Planned: 900}
	for i := range 30 {
		tournament.Rules.Bots = append(tournament.Rules.Bots, arena.Bot{Name: fmt.Sprint("b", i)})
	}
	check(t, db.Begin(&tournament))
	record := `{"map":"@.\n","items":"robot 0 1 9999 @ (0,0)\nrobot 1 1 9999 @ (0,1)\n","scripts":["6000*1 drop","1 drop"]}`
	for _, number := range []int{1, 150, 420} {
		result := hub.Result{Seats: []hub.SeatResult{{}, {Place: 1}}, Record: []byte(record)}
		check(t, db.Add(tournament.ID, number, schedule.Lineup{number % 29, 29}, result))
	}
	pages := crawlReport(t, report(t, path, "--games", "300"))
	for name, want := range map[string]bool{"cross-2-1": true, "games-2": true, "game-150-3": true, "game-1": false, "game-150-4": false} {
		if _, got := pages["/course/2026/tournaments/big/"+name+".html"]; got != want {
			t.Errorf("%s is there: %v", name, got)
		}
	}
}
