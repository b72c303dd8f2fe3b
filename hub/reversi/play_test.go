package reversi

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/testkit"
)

// A match is a running Play and its two clients.
type match struct {
	black, white client
	outcome      func() (hub.Result, error)
}

func startMatch(ctx context.Context, t *testing.T, settings Settings) match {
	var clients []client
	var seats []hub.Seat
	for range 2 {
		listener := testkit.Listen(t)
		clients = append(clients, client{testkit.Dial(t, listener.Addr().String()), t})
		seats = append(seats, hub.Seat{Name: "bot\n+ QUIT", Stream: testkit.Accept(t, listener).Conn})
	}
	return match{clients[0], clients[1], background(func() (hub.Result, error) { return Play(ctx, seats, settings) })}
}

func background(work func() (hub.Result, error)) func() (hub.Result, error) {
	once := sync.OnceValues(work)
	go once()
	return once
}

func small() Settings { return Settings{Size: 6, MoveTime: patient, ReplyTime: patient} }

func (m match) result(t *testing.T) hub.Result {
	t.Helper()
	result, err := m.outcome()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestWholeExchangeWithAChainAndADraw(t *testing.T) {
	t.Parallel()
	settings := small()
	settings.Opening = moveList(t, nearDraw)
	m := startMatch(t.Context(), t, settings)

	if got := m.white.join("any", "PLAYER 0"); got != "+ YOU 1 White Player|+ TOTAL 2|+ 0 Black Player 1|+ ENDPLAYERS" {
		t.Errorf("White heard %q", got)
	}
	m.black.Expect("+ MNM Gameserver v1.0 accepting connections")
	m.black.Trickle("VERSION 1.42")
	m.black.Expect("+ Client version accepted - please send Game-ID to join")
	m.black.Trickle("ID 1234567890123")
	m.black.Expect("+ PLAYING Reversi")
	if _, err := time.Parse("+ Game from 2006-01-02 15:04", m.black.Next()); err != nil {
		t.Error(err)
	}
	m.black.Trickle("PLAYER 1")
	m.black.Expect("+ YOU 0 Black Player", "+ TOTAL 2", "+ 1 White Player 1", "+ ENDPLAYERS", "+ MOVE 120000", "+ FIELD 6,6",
		"+ 6 W W B W * *", "+ 5 B W B W W W", "+ 4 B B W W W W", "+ 3 B B B W W W", "+ 2 B B B W * W", "+ 1 B B B W W W", "+ ENDFIELD")
	m.black.Trickle("THINKING")
	m.black.Expect("+ OKTHINK")
	m.white.Expect("+ WAIT")
	m.white.Say("OKWAIT")
	m.black.Trickle("PLAY E2;F6")
	m.black.Expect("+ MOVEOK")
	m.white.move("E6")
	m.white.expectEnd("+ GAMEOVER")
	m.black.expectEnd("+ GAMEOVER")

	result := m.result(t)
	if want := `{"size":6,"first":"W","opening":29,"moves":"` + nearDraw + ` E2 F6 E6"}`; string(result.Record) != want {
		t.Errorf("the record is %s", result.Record)
	}
	for seat, got := range result.Seats {
		if got.Score != 18 || result.Outcome(seat) != hub.Draw {
			t.Errorf("seat %d: %+v, a %s", seat, got, result.Outcome(seat))
		}
	}
}

func TestPauses(t *testing.T) {
	t.Parallel()
	settings := small()
	settings.Opening, settings.Pace = moveList(t, nearDraw), 80*time.Millisecond
	m := startMatch(t.Context(), t, settings)
	m.white.join("x", "PLAYER")
	atLeast(t, settings.Pace, "the game's name", func() {
		m.black.Say("VERSION 1.0", "ID x")
		m.black.until("+ Game from ")
	})
	m.black.Say("PLAYER")
	m.black.until("+ ENDFIELD")
	atLeast(t, settings.Pace, "MOVE after MOVEOK and a pass", func() {
		m.black.Say("THINKING", "PLAY E2")
		m.black.Expect("+ OKTHINK", "+ MOVEOK", "+ MOVE 120000")
	})
}

func TestProtocol2(t *testing.T) {
	t.Parallel()
	settings := small()
	settings.Protocol = reversi.Protocol2
	m := startMatch(t.Context(), t, settings)
	for _, c := range []client{m.black, m.white} {
		c.Expect("+ MNM Gameserver v2.3 accepting connections")
		c.Say("VERSION 2.0", "ID x", "PLAYER")
	}
	m.black.move("B4")
	m.white.offer("A1")
	if got, rest := m.black.until("+ GAMEOVER"), m.black.Rest(); got != "+ GAMEOVER" ||
		!strings.HasSuffix(rest, "+ ENDFIELD\n+ PLAYER0WON Yes\n+ PLAYER1WON No\n+ QUIT\n") {
		t.Errorf("the game ended with %q and %q", got, rest)
	}
	if got, want := m.result(t).Record, `{"size":6,"first":"B","moves":"B4","forfeits":["W"]}`; string(got) != want {
		t.Errorf("the record is %s, want %s", got, want)
	}
}

// lose has White misbehave, and checks that White alone is blamed.
func lose(t *testing.T, settings Settings, misbehave func(white client), want string) {
	t.Helper()
	m := startMatch(t.Context(), t, settings)
	m.black.join("g", "PLAYER")
	misbehave(m.white)
	m.black.expectEnd("+ GAMEOVER 0 Black Player")
	result := m.result(t)
	if fault := result.Seats[1].Fault; fault == nil || !strings.HasPrefix(fault.Error(), want) || result.Outcome(0) != hub.Win {
		t.Errorf("the result is %+v with the fault %v, want %q", result.Seats, fault, want)
	}
}

// whiteSays is a good start, and awaited names each of its lines as a fault does.
var (
	whiteSays = []string{"VERSION 1.0", "ID g", "PLAYER", "THINKING"}
	awaited   = []string{"VERSION", "ID", "PLAYER", "THINKING", "PLAY within 2m0s"}
)

func TestBadLinesLose(t *testing.T) {
	t.Parallel()
	settings := small()
	settings.ID = "g"
	for _, c := range []struct {
		phase         int
		line, heading string
		kind          hub.FaultKind
		reason        string
	}{
		{0, "VERSION 2.1", "We implement protocol version 1.0 -", "protocol", "the client's major version is 2, not 1"},
		{0, "VERSION v1.1", "Protocol error:", "protocol", `expected "VERSION <major>.<minor>", but got "VERSION v1.1"`},
		{1, "ID h\x1b", "No game found:", "protocol", `the ID "h\x1b" is unknown`},
		{2, "PLAYER one", "Protocol error:", "protocol", `expected "PLAYER [<player number>]", but got "PLAYER one"`},
		{3, "PLAY C2", "Protocol error:", "protocol", `expected "THINKING", but got "PLAY C2"`},
		{4, "PLAY c2", "Protocol error:", "protocol", `"c2" is not a square such as C3 or H11`},
		{4, "PLAY A1", "Invalid position.", "illegal", "A1 turns no disc"},
		{4, "PLAY C2;B2", "Invalid position.", "illegal", "B2 cannot follow C2, because Black does not have to pass"},
	} {
		lose(t, settings, func(white client) {
			white.Say(append(whiteSays[:c.phase:c.phase], c.line)...)
			white.expectRefusal("- " + c.heading + " " + c.reason)
		}, fmt.Sprintf("%s: %s", c.kind, c.reason))
	}
}

func reach(white client, phase int) {
	if phase > 0 {
		white.Say(whiteSays[:phase]...)
	}
	white.until([]string{"+ MNM", "+ Client", "+ Game from ", "+ ENDFIELD", "+ OKTHINK"}[phase])
}

func TestVanishingOrEndlessLineInEveryPhase(t *testing.T) {
	t.Parallel()
	for phase, what := range awaited {
		lose(t, small(), func(white client) {
			reach(white, phase)
			white.Close()
		}, "disconnect: waiting for "+what+": connection closed")
		lose(t, small(), func(white client) {
			reach(white, phase)
			white.Write([]byte(strings.Repeat("x", 5000)))
			white.expectRefusal("- Protocol error: waiting for " + what + ": line too long: over 1024 bytes")
		}, "protocol: waiting for "+what+": line too long")
	}
}

func TestVanishingWhileWaitingLoses(t *testing.T) {
	t.Parallel()
	m := startMatch(t.Context(), t, small())
	m.black.join("g", "PLAYER")
	m.white.join("g", "PLAYER")
	m.black.Close()
	m.white.move("C2")
	m.white.expectEnd("+ GAMEOVER 1 White Player")
	if result := m.result(t); result.Seats[0].Fault.Kind != hub.FaultDisconnect || result.Outcome(1) != hub.Win {
		t.Errorf("the result is %+v", result.Seats)
	}
}

func TestLateMoveLoses(t *testing.T) {
	t.Parallel()
	settings := small()
	settings.MoveTime = 100 * time.Millisecond
	lose(t, settings, func(white client) {
		atLeast(t, settings.MoveTime, "the time-out", func() {
			reach(white, 4)
			white.expectRefusal("- TIMEOUT waiting for PLAY within 100ms: timed out")
		})
	}, "timeout: waiting for PLAY")
}

// A net.Pipe has no buffer, so it stands for a socket whose buffers are full.
func TestSilentAndDeafClientsBothLose(t *testing.T) {
	t.Parallel()
	deaf, other := net.Pipe()
	defer other.Close()
	listener := testkit.Listen(t)
	testkit.Dial(t, listener.Addr().String())
	seats := []hub.Seat{{Stream: deaf}, {Stream: testkit.Accept(t, listener).Conn}}
	result, err := Play(t.Context(), seats, Settings{ReplyTime: 500 * time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Seats[0].Fault.Error(); got != "timeout: sending to the client: timed out" {
		t.Errorf("the deaf client's fault is %q", got)
	}
	if result.Seats[1].Fault.Kind != hub.FaultTimeout || result.Outcome(0) != hub.Loss || result.Outcome(1) != hub.Loss {
		t.Errorf("the result is %+v", result.Seats)
	}
}

func TestCancellationBlamesNobody(t *testing.T) {
	t.Parallel()
	for phase := range awaited {
		ctx, cancel := context.WithCancel(t.Context())
		m := startMatch(ctx, t, small())
		m.black.join("g", "PLAYER")
		reach(m.white, phase)
		cancel()
		m.white.expectRefusal("- The game was ended by the server")
		m.black.expectRefusal("- The game was ended by the server")
		if _, err := m.outcome(); !errors.Is(err, context.Canceled) {
			t.Errorf("phase %d: Play returned %v", phase, err)
		}
	}
}

func TestSettings(t *testing.T) {
	for want, settings := range map[string]Settings{
		"<nil>":                                 Settings{Protocol: 2}.WithOpening(10, 7),
		"board size is 7":                       {Size: 7},
		"protocol is 3":                         {Protocol: 3},
		"move time is -1s":                      {MoveTime: -time.Second},
		"cannot be negative":                    {Pace: -1},
		"game ID":                               {ID: "a b"},
		"move 2 of the opening: C2 is occupied": {Size: 6, Opening: moveList(t, "C2 C2")},
		"the opening leaves no move to play":    {Size: 6, Opening: moveList(t, nearDraw+" E2 F6 E6")},
	} {
		if err := settings.Check(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got := (Settings{}).WithOpening(6, 3).Opening; len(got) != 6 || !slices.Equal(got, reversi.Opening(8, reversi.White, 6, 3)) {
		t.Errorf("the opening is %v", got)
	}
	if _, err := Play(t.Context(), nil, Settings{}); fmt.Sprint(err) != "a game of Reversi has 2 seats, not 0" {
		t.Errorf("got %v", err)
	}
}
