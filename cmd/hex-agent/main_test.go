package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/game/hex"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "hex-agent") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// A table is the server's side of a game with a real hex-agent.
type table struct {
	*testkit.Process
	t        *testing.T
	conn     net.Conn
	position *hex.Position
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// accept starts an agent that thinks for at most thinkTime, and accepts it.
func accept(t *testing.T, thinkTime string, env ...string) *table {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer listener.Close()
	port := fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
	agent := testkit.Start(t, append(env, "AGON_THINK_TIME="+thinkTime), "hex-agent", "127.0.0.1", port)
	listener.SetDeadline(time.Now().Add(testkit.Patience))
	conn, err := listener.Accept()
	must(t, err)
	conn.SetDeadline(time.Now().Add(testkit.Patience))
	t.Cleanup(func() { conn.Close() })
	return &table{Process: agent, t: t, conn: conn}
}

// start is MSG_START with a clock that no load can run down.
func start(player hex.Player, size uint32) hex.Start {
	return hex.Start{Player: player, Size: size, Seconds: 100_000, Threads: 4, MemoryMiB: 1024}
}

func begin(t *testing.T, thinkTime string, s hex.Start, env ...string) *table {
	g := accept(t, thinkTime, env...)
	var err error
	g.position, err = hex.NewPosition(int(s.Size))
	must(t, err)
	g.send(s)
	return g
}

// send writes a message one byte at a time.
func (g *table) send(message hex.Message) {
	for _, b := range message.Packet() {
		_, err := g.conn.Write([]byte{b})
		must(g.t, err)
	}
}

func (g *table) play(move hex.Move) {
	must(g.t, g.position.Play(move))
	if _, over := g.position.Winner(); !over {
		g.send(move)
	}
}

// hear returns the agent's next move, which must be legal.
func (g *table) hear() hex.Move {
	g.t.Helper()
	var packet hex.Packet
	_, err := io.ReadFull(g.conn, packet[:])
	must(g.t, err)
	message, err := packet.Message()
	move, ok := message.(hex.Move)
	if err != nil || !ok || move.Packet() != packet {
		g.t.Fatalf("the agent sent %v", packet)
	}
	must(g.t, g.position.Play(move))
	return move
}

// finish plays on against the agent, always on the last empty cell, and returns
// the winner.
func (g *table) finish(agent hex.Player) hex.Player {
	size := g.position.Size()
	for cell := size*size - 1; ; {
		winner, over := g.position.Winner()
		switch move := hex.Place(cell%size, cell/size); {
		case over:
			g.send(hex.End{Winner: winner})
			g.Expect(0).ExpectNoSurvivors()
			return winner
		case g.position.Turn() == agent:
			g.hear()
		case g.position.Check(move) == nil:
			g.play(move)
		default:
			cell--
		}
	}
}

func TestOpening(t *testing.T) {
	t.Parallel()
	const opening = "AGON_HEX_OPENING=0,0 swap 0,4 4,4"
	swap := hex.Move{Swap: true}
	black := begin(t, "10ms", start(hex.Black, 5), opening)
	first := black.hear()
	black.play(swap)
	if second := black.hear(); first != hex.Place(0, 0) || second != hex.Place(0, 4) {
		t.Errorf("Black opened with %v and %v", first, second)
	}
	black.finish(hex.Black)

	// By its own rule, White leaves both of these stones.
	for stone, want := range map[hex.Move]bool{hex.Place(0, 0): true, hex.Place(0, 1): false} {
		white := begin(t, "10ms", start(hex.White, 5), opening)
		white.play(stone)
		if answer := white.hear(); answer.Swap != want {
			t.Errorf("White answered %v with %+v", stone.Cell, answer)
		}
		white.finish(hex.White)
	}

	small := begin(t, "10ms", start(hex.Black, 4), opening)
	small.Expect(1).Await(&small.Stderr, `move 3 of AGON_HEX_OPENING: .*\(0,4\)`)
}

func TestWinsInEitherSeat(t *testing.T) {
	t.Parallel()
	for _, colour := range []hex.Player{hex.Black, hex.White} {
		g := begin(t, "100ms", start(colour, 5))
		if g.finish(colour) != colour || g.Stdout.String() != fmt.Sprintf("played %v; %[1]v won\n", colour) {
			t.Errorf("%v lost\n%v", colour, g.position)
		}
	}
}

func TestPieRule(t *testing.T) {
	t.Parallel()
	g := begin(t, "2ms", start(hex.White, 7))
	g.play(hex.Place(3, 3))
	if move := g.hear(); !move.Swap {
		t.Errorf("answered the centre with %v", move.Cell)
	}
	g.finish(hex.White)

	g = begin(t, "2ms", start(hex.Black, 7))
	g.hear()
	g.play(hex.Move{Swap: true})
	g.finish(hex.Black)
}

func TestSmallestAndLargestBoards(t *testing.T) {
	t.Parallel()
	begin(t, "", start(hex.Black, 1)).finish(hex.Black)
	begin(t, "", start(hex.White, 1)).finish(hex.White)

	g := begin(t, "10ms", start(hex.Black, hex.MaxSize))
	g.hear()
	g.play(hex.Place(hex.MaxSize-1, hex.MaxSize-1))
	g.hear()
}

func TestWithNoTimeToThinkItDrawsALine(t *testing.T) {
	t.Parallel()
	hurried := start(hex.Black, 128)
	hurried.Seconds = 1
	g := begin(t, "", hurried)
	if winner := g.finish(hex.Black); winner != hex.Black || len(g.position.Moves()) != 255 {
		t.Errorf("%v won after %d moves", winner, len(g.position.Moves()))
	}
}

func TestThinkerIsReplaced(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		g := begin(t, "2ms", start(hex.Black, 7))
		g.hear()
		must(t, syscall.Kill(testkit.Thinker(t, g.Pid()), signal))
		g.finish(hex.Black)
		if !strings.Contains(g.Stderr.String(), "replacing it") {
			t.Errorf("%v went unmentioned", signal)
		}
	}
}

// thinking returns a table whose agent will think for the better part of an hour.
func thinking(t *testing.T) *table {
	s := start(hex.White, 11)
	s.Threads = 1
	g := begin(t, "", s)
	g.play(hex.Place(0, 0))
	return g
}

func TestEndsWhileThinking(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		event  func(*table)
		status int
		stderr string
	}{
		"MSG_END":          {func(g *table) { g.send(hex.End{}) }, 0, ""},
		"hang-up":          {func(g *table) { g.conn.Close() }, 1, "lost the server"},
		"move out of turn": {func(g *table) { g.send(hex.Place(1, 1)) }, 1, "out of turn"},
		"second start":     {func(g *table) { g.send(start(hex.Black, 3)) }, 1, "a second MSG_START"},
		"SIGTERM":          {func(g *table) { g.Signal(syscall.SIGTERM) }, -1, ""},
		"SIGKILL":          {func(g *table) { g.Signal(syscall.SIGKILL) }, -1, ""},
	} {
		g := thinking(t)
		testkit.Thinker(t, g.Pid())
		test.event(g)
		g.Expect(test.status).ExpectNoSurvivors()
		if !strings.Contains(g.Stderr.String(), test.stderr) {
			t.Errorf("%s: want %q", name, test.stderr)
		}
	}
}

func TestThinkerObeysTheThreadLimit(t *testing.T) {
	t.Parallel()
	g := thinking(t)
	environ := fmt.Sprintf("/proc/%d/environ", testkit.Thinker(t, g.Pid()))
	testkit.Eventually(t, "a thinker with one thread", func() bool {
		variables, _ := os.ReadFile(environ)
		return strings.Contains(string(variables), "GOMAXPROCS=1\x00")
	})
}

func TestBrokenServers(t *testing.T) {
	t.Parallel()
	for cause, messages := range map[string][]hex.Message{
		"did not begin with MSG_START": {hex.Place(0, 0)},
		"names player 2":               {start(2, 11)},
		"board size 0":                 {start(hex.Black, 0)},
		"board size 4294967295":        {start(hex.Black, 1<<32-1)},
		"(11,0) is off the board":      {start(hex.White, 11), hex.Place(11, 0)},
		"only White's first move":      {start(hex.White, 11), hex.Move{Swap: true}},
	} {
		g := accept(t, "")
		for _, message := range messages {
			g.send(message)
		}
		if !strings.Contains(g.Expect(1).Stderr.String(), cause) {
			t.Errorf("want %q", cause)
		}
	}
}
