package web_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/store"
)

func TestMain(m *testing.M) { testkit.Main(m, "agon", "reversi-client", "dicebot", "shenzi", "banzai") }

const token = "open-sesame"

// A daemon is a running agon serve.
type daemon struct {
	*testkit.Process
	t                      testing.TB
	db, url, reversi, dice string
}

func daemonEnv(db string) []string {
	return []string{
		"AGON_DB=" + db, "AGON_TOKEN=" + token, "AGON_HTTP_RATE=0",
		"AGON_HTTP_LISTEN=127.0.0.1:0", "AGON_REVERSI_LISTEN=127.0.0.1:0", "AGON_DICE_LISTEN=127.0.0.1:0",
		"AGON_THINK_TIME=2ms", "AGON_REVERSI_PACE=0s", "AGON_REVERSI_REPLY=2m", "AGON_DICE_MOVE_TIME=2m",
	}
}

func newDatabase(t testing.TB) string { return filepath.Join(t.TempDir(), "agon.db") }

func serve(t testing.TB, db string, env ...string) *daemon {
	d := &daemon{Process: testkit.Start(t, append(daemonEnv(db), env...), "agon", "serve"), t: t, db: db}
	address := func(service string) string { return d.Await(&d.Stderr, `service=`+service+` address=(\S+)\s`)[1] }
	d.url, d.reversi, d.dice = "http://"+address("web"), address("reversi"), address("dice")
	return d
}

// A client is one visitor, with cookies of its own. It follows redirects.
type client struct {
	http.Client
	t      testing.TB
	url    string
	header http.Header
}

func newClient(t testing.TB, url string) *client {
	jar, _ := cookiejar.New(nil)
	c := &client{http.Client{Jar: jar, Transport: &http.Transport{}, Timeout: testkit.Patience}, t, url, http.Header{}}
	t.Cleanup(c.CloseIdleConnections)
	return c
}

func (d *daemon) visitor() *client { return newClient(d.t, d.url) }

func (c *client) open(method, path, body string) *http.Response {
	c.t.Helper()
	request, err := http.NewRequest(method, c.url+path, strings.NewReader(body))
	if err != nil {
		c.t.Fatal(err)
	}
	request.Header = c.header.Clone()
	if method == http.MethodPost && !strings.HasPrefix(path, "/api/") {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	response, err := c.Do(request)
	if err != nil {
		c.t.Fatal(err)
	}
	return response
}

func (c *client) try(method, path, body string) (status int, answer string) {
	c.t.Helper()
	response := c.open(method, path, body)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		c.t.Fatal(err)
	}
	return response.StatusCode, string(data)
}

// expect returns the answer, which must have the status and hold each of parts.
func (c *client) expect(method, path, body string, status int, parts ...string) string {
	c.t.Helper()
	got, answer := c.try(method, path, body)
	if got != status {
		c.t.Fatalf("%s %s: status %d, not %d: %.600s", method, path, got, status, answer)
	}
	for _, part := range parts {
		if !strings.Contains(answer, part) {
			c.t.Fatalf("%s %s lacks %q: %.3000s", method, path, part, answer)
		}
	}
	return answer
}

func (c *client) get(path string, parts ...string) string {
	c.t.Helper()
	return c.expect(http.MethodGet, path, "", http.StatusOK, parts...)
}

func (c *client) post(path, body string, status int, parts ...string) string {
	c.t.Helper()
	return c.expect(http.MethodPost, path, body, status, parts...)
}

// await waits until a page holds part.
func (c *client) await(path, part string) {
	c.t.Helper()
	testkit.Eventually(c.t, path+" holds "+part, func() bool {
		_, answer := c.try(http.MethodGet, path, "")
		return strings.Contains(answer, part)
	})
}

func decode[T any](t testing.TB, data string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(data), &value); err != nil {
		t.Fatalf("%v: %.300s", err, data)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// What the sample database holds that is for staff alone, or for nobody.
const (
	secretSeed     = 987654321987
	secretStderr   = "my-stderr"
	secretPath     = "/srv/private"
	secretVariable = "LICENCE=abc"
	hostileName    = `<img src=x onerror=alert(1)>"'/../%`
)

// sampleDatabase has a tournament of each game, named after it, and one with a
// hostile name. In each, game 1 is whole and game 2 has faults.
func sampleDatabase(t testing.TB) string {
	path := newDatabase(t)
	db, err := store.Create(path)
	check(t, err)
	defer db.Close()
	addTournament(t, db, hostileName, catalog.Games[0])
	for _, game := range catalog.Games {
		addTournament(t, db, string(game.Name), game)
	}
	return path
}

func addTournament(t testing.TB, db *store.Store, name string, game catalog.Game) {
	record, err := os.ReadFile("board/testdata/" + string(game.Name) + ".json")
	check(t, err)
	set := game.Defaults
	set.Allow, set.Env, set.Args = []string{secretPath}, []string{secretVariable}, secretPath
	tournament := store.Tournament{Name: name, Game: game.Name, Rounds: 1, Planned: 6, Rules: store.Rules{
		Format: schedule.RoundRobin, Seed: secretSeed, Settings: set,
		Bots: []arena.Bot{{Name: "ada", Env: set.Env, File: secretPath}, {Name: hostileName}, {Name: "ADA"}},
	}}
	check(t, db.Begin(&tournament))
	whole := hub.Result{Record: record}
	for seat := range game.Seats {
		whole.Seats = append(whole.Seats, hub.SeatResult{Place: seat, Log: []byte(secretStderr + hostileName)})
	}
	broken := hub.Result{Seats: make([]hub.SeatResult, game.Seats)}
	broken.Seats[0].Fault = &hub.Fault{Kind: hub.FaultStart, Reason: secretPath + "/run: permission denied"}
	broken.Seats[1].Fault = &hub.Fault{Kind: hub.FaultProtocol, Reason: `expected "PLAY", got "` + secretVariable + `"`}
	lineup := schedule.Lineup{0, 1, 2}[:game.Seats]
	check(t, db.Add(tournament.ID, 1, lineup, whole))
	check(t, db.Add(tournament.ID, 2, lineup, broken))
}
