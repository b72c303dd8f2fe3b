package reversi

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/testkit"
)

// A host is a lobby that is being served.
type host struct {
	*Lobby
	t       *testing.T
	address string
}

func startHost(t *testing.T, options LobbyOptions) host {
	options.ReplyTime, options.Rejoin = cmp.Or(options.ReplyTime, patient), cmp.Or(options.Rejoin, patient)
	lobby, err := NewLobby(options)
	if err != nil {
		t.Fatal(err)
	}
	listener := testkit.Listen(t)
	var serving sync.WaitGroup
	serving.Go(func() { lobby.Serve(t.Context(), listener) })
	t.Cleanup(serving.Wait)
	return host{lobby, t, listener.Addr().String()}
}

func (h host) open(plan Plan) *Table {
	h.t.Helper()
	plan.Size, plan.MoveTime = 6, cmp.Or(plan.MoveTime, patient)
	table, err := h.Create(plan)
	if err != nil {
		h.t.Fatal(err)
	}
	return table
}

func (h host) dial() client { return client{testkit.Dial(h.t, h.address), h.t} }

func (h host) seat(table *Table, c reversi.Color) client {
	h.t.Helper()
	player := h.dial()
	player.join(table.ID(), fmt.Sprintf("PLAYER %d", c))
	return player
}

func (h host) result(table *Table) hub.Result {
	h.t.Helper()
	result, err := table.Wait(h.t.Context())
	if err != nil {
		h.t.Fatal(err)
	}
	return result
}

func TestChosenAndFreeSeats(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{})
	table := h.open(Plan{Name: "Lab 3", Seats: [2]SeatPlan{{Name: "Ann 1"}, {Name: "Bob 0"}}})
	if !regexp.MustCompile(`^[a-z0-9]{11}$`).MatchString(string(table.ID())) {
		t.Errorf("the ID is %q", table.ID())
	}
	if got := h.dial().join(table.ID(), "PLAYER 1"); got != "+ YOU 1 Bob 0|+ TOTAL 2|+ 0 Ann 1 0|+ ENDPLAYERS" {
		t.Errorf("the first client heard %q", got)
	}
	if got := h.dial().join(table.ID(), "PLAYER"); got != "+ YOU 0 Ann 1|+ TOTAL 2|+ 1 Bob 0 1|+ ENDPLAYERS" {
		t.Errorf("the second client heard %q", got)
	}
	for wish, reason := range map[string]string{
		"PLAYER": "both seats are taken", "PLAYER 0": "the seat of player 0 is taken", "PLAYER 2": "the players are 0 and 1, not 2",
	} {
		late := h.dial()
		late.Say("VERSION 1.0", reversi.IDLine(table.ID()), wish)
		late.until("+ Lab 3")
		late.expectRefusal("- No free computer player found for that game - exiting: " + reason)
	}
}

func TestDroppedClientsTakeTheirSeatsAgain(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{})
	table := h.open(Plan{Opening: moveList(t, nearDraw)})
	h.seat(table, reversi.White).Close()
	black := h.seat(table, reversi.Black)
	black.offer("E2;A1")
	black.expectRefusal("- Invalid position. A1 is occupied")
	for view := range table.Watch(t.Context()) {
		if !view.Players[reversi.White].Ready {
			break
		}
	}
	black = h.seat(table, reversi.Black)
	black.move("E2;F6")
	white := h.seat(table, reversi.White)
	white.move("E6")
	white.expectEnd("+ GAMEOVER")
	black.expectEnd("+ GAMEOVER")
	if result := h.result(table); result.Outcome(0) != hub.Draw || result.Outcome(1) != hub.Draw {
		t.Errorf("the result is %+v", result.Seats)
	}
	h.seat(table, reversi.White).expectEnd("+ GAMEOVER")
}

func TestAbsentClientForfeitsOnlyToAnOpponent(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{Rejoin: time.Millisecond})
	table := h.open(Plan{})
	blunder := func() {
		white := h.seat(table, reversi.White)
		white.offer("A1")
		white.expectRefusal("- Invalid position. A1 turns no disc")
	}
	blunder()
	black := h.seat(table, reversi.Black)
	blunder()
	black.expectEnd("+ GAMEOVER 0 Black Player")
	if result := h.result(table); result.Seats[1].Fault.Kind != hub.FaultIllegal || result.Outcome(0) != hub.Win {
		t.Errorf("the result is %+v", result.Seats)
	}
}

func TestSilenceInEveryPhase(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{ReplyTime: time.Second})
	silent := map[string]client{}
	for i, what := range []string{"VERSION", "ID", "PLAYER", "THINKING", "OKWAIT"} {
		lines := []string{"VERSION 1.0", reversi.IDLine(h.open(Plan{}).ID()), fmt.Sprintf("PLAYER %d", i%2)}
		silent[what] = h.dial()
		if i > 0 {
			silent[what].Say(lines[:min(i, len(lines))]...)
		}
	}
	for what, c := range silent {
		if got := c.Rest(); !strings.HasSuffix(got, "\n- TIMEOUT waiting for "+what+": timed out\n") {
			t.Errorf("silent before %s, a client heard %q", what, got)
		}
	}
}

func TestPersonPlaysAClientWhileWatched(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{})
	table := h.open(Plan{Opening: moveList(t, nearDraw), Seats: [2]SeatPlan{reversi.Black: {Hosted: true}}})
	white := h.dial()
	if got := white.join(table.ID(), "PLAYER"); got != "+ YOU 1 White Player|+ TOTAL 2|+ 0 Black Player 1|+ ENDPLAYERS" {
		t.Errorf("the client heard %q", got)
	}
	next, stop := iter.Pull(table.Watch(t.Context()))
	defer stop()
	next()
	click := func(c reversi.Color, square string) string { return fmt.Sprint(table.Move(c, moveList(t, square)[0])) }
	for _, step := range [][2]string{
		{click(reversi.White, "E6"), "it is Black's turn"},
		{click(reversi.Black, "A1"), "A1 is occupied"},
		{click(reversi.Black, "E2"), "<nil>"},
		{click(reversi.Black, "F6"), "<nil>"},
		{click(reversi.White, "E6"), "White is played by a client"},
	} {
		if step[0] != step[1] {
			t.Errorf("a click gave %q, want %q", step[0], step[1])
		}
	}
	if view, _ := next(); len(view.Moves) != 31 || view.Position.ToMove != reversi.White || view.Stage != Playing {
		t.Errorf("after two clicks the watcher saw %+v", view)
	}
	white.move("E6")
	if view, _ := next(); view.Stage != Over || view.Verdict() != reversi.Draw {
		t.Errorf("at the end the watcher saw %+v", view)
	}
	if _, more := next(); more || click(reversi.Black, "A1") != "the game is over" {
		t.Error("the game goes on after its end")
	}
}

func TestAttachedClientPlaysAHostedSeat(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{})
	table := h.open(Plan{Seats: [2]SeatPlan{{Hosted: true}, {Hosted: true}}})
	listener := testkit.Listen(t)
	bot := client{testkit.Dial(t, listener.Addr().String()), t}
	stream := testkit.Accept(t, listener).Conn
	left := make(chan *hub.Fault)
	go func() { left <- table.Attach(t.Context(), reversi.White, stream) }()
	bot.join("any", "PLAYER 0")
	bot.move("C2")
	bot.Close()
	if fault := <-left; fault.Kind != hub.FaultDisconnect || len(table.View().Moves) != 1 {
		t.Errorf("the client left with %v after %v", fault, table.View().Moves)
	}
}

func TestEndingOneGameHarmsNoOther(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{MaxGames: 2})
	ended, other := h.open(Plan{ID: "a"}), h.open(Plan{ID: "b"})
	if _, err := h.Create(Plan{}); !errors.Is(err, ErrFull) {
		t.Errorf("a third game: %v", err)
	}
	if _, err := h.Create(Plan{ID: "b"}); fmt.Sprint(err) != "a game with the ID b exists already" {
		t.Errorf("a second b: %v", err)
	}
	black, white, bystander := h.seat(ended, reversi.Black), h.seat(ended, reversi.White), h.seat(other, reversi.White)
	h.End("a")
	black.expectRefusal("- The game was ended by the server")
	white.expectRefusal("- The game was ended by the server")
	if _, err := ended.Wait(t.Context()); !errors.Is(err, ErrEnded) {
		t.Errorf("Wait returned %v", err)
	}
	late := h.dial()
	late.Say("VERSION 1.0", "ID a")
	late.expectRefusal(`- No game found: the ID "a" is unknown`)
	h.open(Plan{})
	bystander.move("C2")
}

func TestConnectionsAreCapped(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{MaxConns: 1})
	white := h.seat(h.open(Plan{}), reversi.White)
	h.dial().expectRefusal("- The server is full: its limit on connections is 1")
	white.move("C2")
}

func TestNamesCannotBreakALine(t *testing.T) {
	h := startHost(t, LobbyOptions{})
	for _, plan := range []Plan{{Name: "a\n+ QUIT"}, {Seats: [2]SeatPlan{{}, {Name: "\x1b[2J"}}}} {
		if _, err := h.Create(plan); !strings.Contains(fmt.Sprint(err), "printable text") {
			t.Errorf("%+v: got %v", plan, err)
		}
	}
}

func TestOnlyTheSideWhoseTimeRanOutForfeits(t *testing.T) {
	t.Parallel()
	h := startHost(t, LobbyOptions{})
	table := h.open(Plan{Seats: [2]SeatPlan{{Hosted: true}, {Hosted: true}}})
	table.vacate(reversi.Black, &hub.Fault{Kind: hub.FaultDisconnect})
	table.rejoin = time.Nanosecond
	table.vacate(reversi.White, &hub.Fault{Kind: hub.FaultDisconnect})
	if result := h.result(table); result.Outcome(int(reversi.Black)) != hub.Win {
		t.Errorf("the result is %+v", result.Seats)
	}
}
