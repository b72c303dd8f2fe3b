package csrobots

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	root "agon/game"
	game "agon/game/csrobots"
	"agon/hub"
	"agon/internal/testkit"
	"agon/internal/wire"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func scenario(t testing.TB, board, items string) *game.Scenario {
	t.Helper()
	s, err := game.ParseScenario("map", []byte(board), []byte(items))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func yard(t testing.TB) *game.Scenario {
	return scenario(t, "@..\n...\n", "robot 0 9 9 @ (0,0)\nrobot 1 9 9 @ (1,0)\nrobot 2 9 9 @ (1,2)\npackage 4 5 (0,1) @ (0,0)")
}

// winner is all that robot 0's player says to deliver the yard's package.
const winner = "player\n1 pick 4\n1 move e\n1 drop 4\n"

// A client is a player that says everything in advance.
type client struct {
	says    string
	hangsUp bool // after saying it
	deaf    bool
	heard   []byte
}

// seat connects the client by TCP. What it says has all been sent, or is too
// long to be, before the referee starts its clock.
func (c *client) seat(t *testing.T, done *sync.WaitGroup) hub.Seat {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	theirs, err := net.DialTCP("tcp", nil, listener.Addr().(*net.TCPAddr))
	if err != nil {
		t.Fatal(err)
	}
	ours, err := listener.AcceptTCP()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ours.Close(); theirs.Close() })
	start := min(len(c.says), 1000)
	io.WriteString(theirs, c.says[:start])
	if c.deaf {
		ours.SetWriteBuffer(4096)
		return hub.Seat{Stream: ours}
	}
	done.Go(func() {
		io.WriteString(theirs, c.says[start:])
		if c.hangsUp {
			theirs.CloseWrite()
		}
		c.heard, _ = io.ReadAll(theirs)
		theirs.Close()
	})
	return hub.Seat{Stream: ours}
}

func referee(t *testing.T, settings Settings, clients ...*client) hub.Result {
	t.Helper()
	var done sync.WaitGroup
	var seats []hub.Seat
	for _, c := range clients {
		seats = append(seats, c.seat(t, &done))
	}
	result, err := Play(t.Context(), seats, settings)
	if err != nil {
		t.Fatal(err)
	}
	done.Wait()
	return result
}

func TestWholeGame(t *testing.T) {
	first, second := &client{says: winner}, &client{says: "player\r\n2 move e\n0 drop\n"}
	result := referee(t, Settings{Scenario: yard(t)}, first, second)
	const want = "3 2\n@..\n...\n0 9 9\n[#0,r 0 c 0;#1,r 1 c 0]\n[4,0,1,5]\n[#1,e;#0,p 4]\n[]\n[#1,k;#0,e]\n[]\n[#0,d 4;#0,k]\n"
	if string(first.heard) != want {
		t.Errorf("the first player heard %q, want %q", first.heard, want)
	}
	if !strings.HasSuffix(string(second.heard), "[]\n[#1,k;#0,e]\n") {
		t.Errorf("the second player heard %q, which should end with its death", second.heard)
	}
	if result.Seats[0].Score != 5 || result.Outcome(0) != hub.Win || result.Seats[1].Fault != nil {
		t.Errorf("got %+v", result.Seats)
	}
	var last string
	err := game.Replay(result.Record, func(step root.Step) bool { last = step.Note; return true })
	if err != nil || !strings.HasPrefix(last, "turn 3: robot 0 drops package 4 (score 5)") {
		t.Errorf("the replay ends with %q, %v", last, err)
	}
}

func TestFaultKillsOnlyItsRobot(t *testing.T) {
	const short = 500 * time.Millisecond
	tests := []struct {
		name     string
		rival    client
		moveTime time.Duration
		want     string
	}{
		{"no greeting", client{}, short, `timeout: waiting for "player": timed out`},
		{"wrong greeting", client{says: "hello\n"}, 0, `protocol: expected "player", got "hello"`},
		{"silence", client{says: "player\n"}, short, "timeout: waiting for a command: timed out"},
		{"half a command, then silence", client{says: "player\n1 mo"}, short, "timeout: waiting for a command: timed out"},
		{"half a command, then gone", client{says: "player\n1 drop", hangsUp: true}, 0, "disconnect: waiting for a command: connection closed"},
		{"unknown command", client{says: "player\n1 fly \x1b\n"}, 0, `protocol: expected a command such as move, pick or drop after the bid, got "1 fly \x1b"`},
		{"endless line", client{says: "player\n1 pick" + strings.Repeat(" 1", game.MaxPlayerLine/2)}, 0, "protocol: waiting for a command: line too long: over 2097152 bytes"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			result := referee(t, Settings{yard(t), test.moveTime}, &client{says: winner}, &test.rival)
			if fault := result.Seats[1].Fault; fault == nil || fault.Error() != test.want {
				t.Errorf("got %v, want %s", fault, test.want)
			}
			if result.Seats[0].Score != 5 || result.Seats[0].Fault != nil {
				t.Errorf("the other seat ended as %+v", result.Seats[0])
			}
		})
	}
}

func TestLeavingWithNoMoneyIsNoFault(t *testing.T) {
	result := referee(t, Settings{Scenario: yard(t)}, &client{says: "player\n9 pick 4294967295\n", hangsUp: true})
	if fault := result.Seats[0].Fault; fault != nil {
		t.Error(fault)
	}
}

func TestPlayerThatNeverReadsALargeMap(t *testing.T) {
	t.Parallel()
	board := strings.Repeat("@"+strings.Repeat(".", 999)+"\n", 1000)
	s := scenario(t, board, "robot 0 9 9 @ (0,0)\nrobot 1 9 9 @ (9,9)\npackage 4 5 (0,1) @ (0,0)")
	result := referee(t, Settings{s, 3 * time.Second}, &client{says: winner}, &client{says: "player\n1 drop\n", deaf: true})
	if fault := result.Seats[1].Fault; fault == nil || fault.Error() != "timeout: sending the map: timed out" {
		t.Errorf("got %v", fault)
	}
	if result.Seats[0].Score != 5 || result.Seats[0].Fault != nil {
		t.Errorf("the other seat ended as %+v", result.Seats[0])
	}
}

func TestCancellationBlamesNobody(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ours, theirs := net.Pipe()
	go func() {
		defer theirs.Close()
		io.WriteString(theirs, game.Hello)
		theirs.Read(make([]byte, 1))
		cancel()
	}()
	if _, err := Play(ctx, []hub.Seat{{Stream: ours}}, Settings{Scenario: yard(t)}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMoreSeatsThanRobots(t *testing.T) {
	_, err := Play(t.Context(), make([]hub.Seat, 4), Settings{Scenario: yard(t)})
	if want := "the map has robots for 1 to 3 players, not 4"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

// A recording is a stream that says its lines and notes when it is first asked for a command.
type recording struct {
	wire.Stream
	greeting, commands io.Reader
	began              func()
}

func (r *recording) Read(p []byte) (int, error) {
	if n, _ := r.greeting.Read(p); n > 0 {
		return n, nil
	}
	r.began()
	return r.commands.Read(p)
}

func (*recording) Write(p []byte) (int, error)      { return len(p), nil }
func (*recording) Close() error                     { return nil }
func (*recording) SetReadDeadline(time.Time) error  { return nil }
func (*recording) SetWriteDeadline(time.Time) error { return nil }

// BenchmarkTurnCost times a turn of the referee, without a network, on a tiny
// map and on a huge one with 10,000 packages lying elsewhere.
func BenchmarkTurnCost(b *testing.B) {
	const cycle, cycles = "1 pick 0\n1 move e\n1 drop 0\n1 pick 0\n1 move w\n1 drop 0\n", 40_000
	cost := func(side, packages int) float64 {
		var items strings.Builder
		fmt.Fprintf(&items, "robot 0 9 %d @ (0,0)\npackage 0 1 (5,5) @ (0,0)\n", 6*cycles)
		for id := 1; id <= packages; id++ {
			fmt.Fprintf(&items, "package %d 1 (5,5) @ (%d,%d)\n", id, 1+id%(side-1), id/side)
		}
		s := scenario(b, strings.Repeat(strings.Repeat("@", side)+"\n", side), items.String())
		var start time.Time
		stream := &recording{
			greeting: strings.NewReader(game.Hello),
			commands: strings.NewReader(strings.Repeat(cycle, cycles)),
			began:    sync.OnceFunc(func() { start = time.Now() }),
		}
		result, err := Play(b.Context(), []hub.Seat{{Stream: stream}}, Settings{Scenario: s})
		if err != nil || result.Seats[0].Fault != nil {
			b.Fatal(err, result.Seats)
		}
		return time.Since(start).Seconds() * 1e6 / (6 * cycles)
	}
	small, large := cost(10, 0), cost(1000, 10_000)
	b.ReportMetric(small, "µs/turn-10x10")
	b.ReportMetric(large, "µs/turn-1000x1000")
	b.ReportMetric(large/small, "large/small")
}
