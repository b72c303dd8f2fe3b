package web_test

import (
	"bufio"
	"cmp"
	"fmt"
	"html"
	"iter"
	"net"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/ipc"
)

// A state is a practice game, as the API gives it.
type state struct {
	ID, Stage, Status, Moves, Replay string
	ToMove                           int `json:"to_move"`
	Legal                            []string
	Seats                            [2]struct {
		Yours bool
		Fault *hub.Fault
	}
}

// create opens a small game with a clock that no busy machine runs out.
func (c *client) create(black, white string) state {
	c.t.Helper()
	plan := fmt.Sprintf(`{"size":6,"move_time_ms":120000,"black":{"kind":%q},"white":{"kind":%q}}`, black, white)
	return decode[state](c.t, c.post("/api/games", plan, http.StatusCreated))
}

// watch connects to a game's event stream, and then yields its states.
func (c *client) watch(id string) iter.Seq[state] {
	response := c.open(http.MethodGet, "/api/games/"+id+"/events", "")
	c.t.Cleanup(func() { response.Body.Close() })
	return func(yield func(state) bool) {
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok && !yield(decode[state](c.t, data)) {
				return
			}
		}
	}
}

func last(states iter.Seq[state]) (s state) {
	for s = range states {
	}
	return s
}

func (c *client) move(id, square string, status int, parts ...string) {
	c.t.Helper()
	c.post("/api/games/"+id+"/moves", `{"square":"`+square+`"}`, status, parts...)
}

func expectRecorded(c *client, end state) {
	c.t.Helper()
	if end.Stage != "over" || end.Replay == "" || cmp.Or(end.Seats[0].Fault, end.Seats[1].Fault) != nil {
		c.t.Fatalf("the game ends as %+v", end)
	}
	c.await("/"+end.Replay, `id="board"`)
}

func TestAClientJoinsByThePagesCommand(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	c := d.visitor()
	page := c.post("/play", "name=Try&size=6&move_time_ms=120000&black=client&black_name=Group+7&white=bot", http.StatusOK)
	command := html.UnescapeString(regexp.MustCompile(`class="command">([^<]+)`).FindStringSubmatch(page)[1])
	states := c.watch(regexp.MustCompile(`-g (\w+)`).FindStringSubmatch(command)[1])
	testkit.Start(t, []string{"AGON_THINK_TIME=2ms"}, "sh", "-c", command).Expect(0)
	end := last(states)
	expectRecorded(c, end)
	c.get("/api/tournaments/practice-reversi/games/1", `"bot":"Group 7"`, `"bot":"Agon"`, end.Moves)
	c.get("/metrics", `agon_practice_games_total{game="reversi"} 1`, "agon_open_games 0")
}

func TestTheFormSetsOurBotsLevel(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	c := d.visitor()
	c.get("/play", `name="white_level"`, "Level 5")
	c.post("/play", "black=bot&black_level=6&white=bot&white_level=2", http.StatusBadRequest, "not a level from 0 to 5", `value="2" selected`)
	c.post("/api/games", `{"white":{"kind":"bot","level":-1}}`, http.StatusBadRequest, "from 0 to 5")
	c.post("/play", "black=person&white=bot&white_level=0", http.StatusOK, "Agon level 0")
	game := decode[state](t, c.post("/api/games", `{"move_time_ms":120000,"white":{"kind":"bot","level":2},"black":{"kind":"person"}}`, http.StatusCreated))
	for game = range c.watch(game.ID) {
		if game.Moves != "" {
			break
		}
	}
	if !slices.ContainsFunc(testkit.Marked("AGON_LEVEL=2"), func(pid int) bool { return slices.Contains(ipc.Descendants(d.Pid()), pid) }) {
		t.Error("our bot moved, but not at level 2")
	}
}

func TestOurBotIsRestartedAndNeverGivenTheToken(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	c := d.visitor()
	game := c.create("person", "bot")
	played, killed := "", false
	for game = range c.watch(game.ID) {
		if game.Stage != "playing" || game.ToMove != 0 || game.Moves == played {
			continue
		}
		if !killed {
			killed = killBots(t, d)
		}
		played = game.Moves
		c.move(game.ID, game.Legal[0], http.StatusOK)
	}
	expectRecorded(c, game)
	d.Await(&d.Stderr, "our bot is started again")
}

// killBots kills the daemon's copies of our bot, and reports whether there were any.
func killBots(t *testing.T, d *daemon) (killed bool) {
	for _, pid := range ipc.Descendants(d.Pid()) {
		if name, _ := os.ReadFile(fmt.Sprintf("/proc/%d/comm", pid)); string(name) != "reversi-client\n" {
			continue
		}
		if env, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid)); strings.Contains(string(env), token) {
			t.Error("our bot has the token")
		}
		killed = syscall.Kill(pid, syscall.SIGKILL) == nil || killed
	}
	return killed
}

func TestOurBotMakesRoomAndComesBack(t *testing.T) {
	t.Parallel()
	c := serve(t, newDatabase(t), "AGON_MAX_BOTS=2").visitor()
	var games []string
	for range 3 {
		games = append(games, c.create("person", "bot").ID)
	}
	// The third gets its first move only when another's bot has gone idle.
	for _, id := range games {
		c.await("/api/games/"+id, "Your move")
	}
	for _, id := range games {
		c.move(id, decode[state](t, c.get("/api/games/"+id)).Legal[0], http.StatusOK)
	}
	c.post("/play/"+games[2]+"/end", "", http.StatusOK)
	for _, id := range games[:2] {
		c.await("/api/games/"+id, "Your move")
	}
}

func TestShutdownEndsOurBots(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	c := d.visitor()
	game := c.create("person", "bot")
	c.await("/api/games/"+game.ID, "Your move")
	c.watch(game.ID)
	d.Signal(syscall.SIGTERM)
	d.Expect(0).ExpectNoSurvivors()
}

func TestAPersonsSeatIsTheirOwn(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	creator, friend, stranger := d.visitor(), d.visitor(), d.visitor()
	stranger.create("person", "person")
	game := creator.create("person", "person")
	page := "/play/" + game.ID
	stranger.move(game.ID, game.Legal[0], http.StatusForbidden, "not yours")
	d.visitor().move(game.ID, game.Legal[0], http.StatusForbidden, "not yours")
	stranger.post(page+"/end", "", http.StatusForbidden)
	stranger.post(page+"/accept", "invitation=", http.StatusForbidden)
	if strings.Contains(stranger.get(page), "invitation=") || strings.Contains(stranger.get("/"), game.ID) {
		t.Error("a stranger is shown an invitation, or the game's ID")
	}
	creator.get("/", game.ID)
	creator.move(game.ID, "A1", http.StatusBadRequest, "A1")
	creator.move(game.ID, "Z99", http.StatusBadRequest)

	invitation := regexp.MustCompile(`invitation=\w+`).FindAllString(creator.get(page), -1)[game.ToMove]
	friend.post(page+"/accept", invitation, http.StatusOK, "Your move")
	stranger.post(page+"/accept", invitation, http.StatusForbidden, "has been used")
	creator.move(game.ID, game.Legal[0], http.StatusForbidden)
	friend.move(game.ID, game.Legal[0], http.StatusOK)

	line := testkit.Dial(t, d.reversi)
	line.Say("VERSION 1.0", "ID "+game.ID, "PLAYER")
	if said := line.Rest(); !strings.Contains(said, "No free computer player") {
		t.Errorf("a client that wants a person's seat is told %q", said)
	}
	creator.post(page+"/end", "", http.StatusOK, "Ended without a result")
}

func TestAForfeitIsRecorded(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t), "AGON_REVERSI_REJOIN=0s")
	c := d.visitor()
	game := c.create("person", "client")
	testkit.Dial(t, d.reversi).Say("VERSION 1.0", "ID "+game.ID, "PLAYER", "THINKING", "PLAY A1")
	if end := last(c.watch(game.ID)); end.Status != "Black wins by forfeit" {
		t.Errorf("the game ends as %+v", end)
	}
	c.await("/api/tournaments/practice-reversi/games/1", `"kind":"illegal"`)
}

func TestGamesAreCappedAndExpire(t *testing.T) {
	t.Parallel()
	c := serve(t, newDatabase(t), "AGON_MAX_GAMES=4").visitor()
	first := c.create("client", "client")
	c.create("client", "client")
	c.post("/api/games", "", http.StatusTooManyRequests, "2 from one address")
	c.post("/play/"+first.ID+"/end", "", http.StatusOK)
	last(c.watch(first.ID))
	c.create("client", "client")

	c = serve(t, newDatabase(t), "AGON_GAME_EXPIRY=50ms").visitor()
	if end := last(c.watch(c.create("client", "bot").ID)); end.Stage != "ended" {
		t.Errorf("an abandoned game ends as %+v", end)
	}
	c.get("/metrics", "agon_expired_games_total 1", "agon_open_games 0")
	c.get("/api/tournaments", "[]")
}

func TestDiceGamesAreRecorded(t *testing.T) {
	t.Parallel()
	d := serve(t, newDatabase(t))
	host, port, _ := net.SplitHostPort(d.dice)
	for _, name := range []string{"ann", "bob", "cy"} {
		testkit.Start(t, nil, "dicebot", "-n", name, "-p", port, host)
	}
	c := d.visitor()
	c.await("/tournaments/practice-dice/game-1.html", `id="board"`)
	c.get("/api/tournaments/practice-dice/games/1", `"bot":"ann"`, `"bot":"cy"`, `"result":"win"`)
}
