package main

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"agon/game/reversi"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "reversi-client") }

func TestCommandLine(t *testing.T) { testkit.Scripts(t) }

// A stage is a client process, and the server that a test plays for it.
type stage struct {
	*testkit.Line
	client *testkit.Process
	t      *testing.T
}

func portOf(listener net.Listener) int { return listener.Addr().(*net.TCPAddr).Port }

// pointAt returns the variables that send a client to the listener.
func pointAt(listener net.Listener) []string {
	return []string{"AGON_REVERSI_HOST=127.0.0.1", fmt.Sprint("AGON_REVERSI_PORT=", portOf(listener))}
}

func newStage(t *testing.T, env ...string) stage {
	listener := testkit.Listen(t)
	client := testkit.Start(t, append(pointAt(listener), env...), "reversi-client", "-g", "1234567890123", "-p", "2")
	return stage{testkit.Accept(t, listener), client, t}
}

func (s stage) expectError(message string) {
	s.t.Helper()
	s.client.Expect(1).ExpectNoSurvivors()
	if got := s.client.Stderr.String(); !strings.Contains(got, "reversi-client: "+message) {
		s.t.Errorf("the client printed %q, want %q", got, message)
	}
}

// White's only move on this board is C6.
const field = `+ FIELD 6,6
+ 6 W B * * * *
+ 5 * * * * * *
+ 4 * * * * * *
+ 3 * * * * * *
+ 2 * * * * * *
+ 1 * * * * * *
+ ENDFIELD`

// script is a game in protocol 1: what the client waits for, what the server
// then says, and the client's answer.
var script = []struct{ awaited, server, client string }{
	{"the greeting", "+ MNM Gameserver v1.1 accepting connections", "VERSION 1.0"},
	{"the answer to VERSION", "+ Client version accepted - please send Game-ID to join", "ID 1234567890123"},
	{"the game kind", "+ PLAYING Reversi\n+ WAIT", "PLAYER 1"},
	{"the list of players", "+ YOU 1 Player 2\n+ TOTAL 2\n+ 0 Bot \x1b[2J 1 0\n+ ENDPLAYERS\n+ WAIT", "OKWAIT"},
	{"our turn", "+ MOVE 100\n" + field, "THINKING"},
	{"OKTHINK", "+ OKTHINK", "PLAY C6"},
	{"MOVEOK", "+ MOVEOK", ""},
}

const (
	afterPrologue = 4
	whiteWins     = "+ GAMEOVER 1 Player 2\n" + field + "\n+ QUIT"
)

func (s stage) run(steps int) stage {
	s.t.Helper()
	for _, step := range script[:steps] {
		s.Say(step.server)
		if step.client != "" {
			s.Expect(step.client)
		}
	}
	return s
}

func TestEveryVersionInOneWriteOrByteByByte(t *testing.T) {
	t.Parallel()
	newer := "+ GAMEOVER\n" + field + "\n+ PLAYER0WON Yes\n+ PLAYER1WON %s\n+ QUIT"
	for _, c := range []struct{ greeting, version, ending, result string }{
		{"v1.0 accepting connections", "1.0", whiteWins, "White wins: you win"},
		{"v1.0 accepting connections", "1.0", "+ GAMEOVER\n" + field + "\n+ QUIT", "Draw: nobody wins"},
		{"v2.3 accepting connections", "2.0", fmt.Sprintf(newer, "No"), "Black wins: you lose"},
		{"v3.1 accepting connections\n+ Good luck!", "3.0", fmt.Sprintf(newer, "Yes"), "Draw: nobody wins"},
	} {
		server, answers := []string{"+ MNM Gameserver " + c.greeting}, "VERSION "+c.version
		for _, step := range script[1:] {
			server, answers = append(server, step.server), answers+"\n"+step.client
		}
		for _, send := range []func(*testkit.Line, ...string){(*testkit.Line).Say, (*testkit.Line).Trickle} {
			s := newStage(t)
			send(s.Line, append(server, c.ending)...)
			if got := s.Rest(); got != answers {
				t.Errorf("the client said %q, want %q", got, answers)
			}
			printed := s.client.Expect(0).Stdout.String()
			for _, want := range []string{"Game: WAIT\n", "Black is Bot \uFFFD[2J 1, who is not connected yet", " 6 W B . . . .\n", "White plays C6\n", c.result} {
				if !strings.Contains(printed, want) {
					t.Errorf("%q is missing from %q", want, printed)
				}
			}
		}
	}
}

func TestServerFailsInEveryPhase(t *testing.T) {
	t.Parallel()
	for steps, step := range script {
		s := newStage(t).run(steps)
		s.Close()
		s.expectError("waiting for " + step.awaited + ": connection closed")

		s = newStage(t).run(steps)
		s.Say("- TIMEOUT too \x1b slow")
		s.expectError("the server says: TIMEOUT too \uFFFD slow\nreversi-client: hint: ")

		s = newStage(t).run(steps)
		s.Write([]byte(strings.Repeat("+", 5000)))
		s.expectError("waiting for " + step.awaited + ": line too long: over 1024 bytes")

		s = newStage(t).run(steps)
		s.Say("nonsense")
		s.expectError(`expected "+ `)

		s = newStage(t).run(steps)
		s.client.Signal(syscall.SIGTERM)
		s.client.Expect(128 + int(syscall.SIGTERM)).ExpectNoSurvivors()
	}
}

func TestSilentServer(t *testing.T) {
	t.Parallel()
	for _, steps := range []int{0, afterPrologue} {
		s := newStage(t, "AGON_REVERSI_PATIENCE=1s")
		for _, step := range script[:steps] {
			s.Say(step.server)
		}
		s.expectError("waiting for " + script[steps].awaited + ": the server has said nothing for 1s")
	}
}

func TestServerOfAnotherKind(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		steps         int
		line, message string
	}{
		{0, "+ MNM Gameserver v4.0 accepting connections", "the server speaks protocol version 4, but this client knows only 1 to 3"},
		{2, "+ PLAYING Quarto", `the game kind is "Quarto", but this client plays only Reversi`},
		{4, "+ MOVE 100\n+ FIELD 18,18", "the board size is 18"},
		{4, "+ MOVE 100\n" + strings.Replace(field, "B", "W", 1) + "\n+ OKTHINK", "the server asks for a move, but White has none"},
	} {
		s := newStage(t).run(c.steps)
		s.Say(c.line)
		s.expectError(c.message)
	}
}

// ask has the client think about the first move on a large board, calls
// meanwhile, and expects a legal move.
func (s stage) ask(limit time.Duration, meanwhile func()) {
	s.t.Helper()
	start := reversi.Start(reversi.MaxSize, reversi.White)
	s.Say(reversi.MoveLines(limit, &start.Board)...)
	s.Expect("THINKING")
	s.Say("+ OKTHINK")
	meanwhile()
	if chain, err := reversi.ParsePlay(s.Next()); err != nil || start.PlayChain(chain) != nil {
		s.t.Fatalf("the client played %v, %v", chain, err)
	}
	s.Say("+ MOVEOK")
}

func TestDeadOrStoppedThinker(t *testing.T) {
	t.Parallel()
	s := newStage(t).run(afterPrologue)
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		thinker := testkit.Thinker(t, s.client.Pid())
		s.ask(400*time.Millisecond, func() { syscall.Kill(thinker, signal) })
		testkit.Eventually(t, "a new thinker", func() bool {
			s.ask(100*time.Millisecond, func() {})
			return !testkit.Alive(thinker)
		})
	}
	s.Say(whiteWins)
	s.client.Expect(0).Await(&s.client.Stderr, "the thinker .*; replacing it")
	s.client.ExpectNoSurvivors()
}

func TestThinkTimeCapsAMoveOfHours(t *testing.T) {
	t.Parallel()
	s := newStage(t, "AGON_THINK_TIME=10ms", "AGON_THREADS=1").run(afterPrologue)
	s.ask(10*time.Hour, func() {})
	environ, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", testkit.Thinker(t, s.client.Pid())))
	if !slices.Contains(strings.Split(string(environ), "\x00"), "GOMAXPROCS=1") {
		t.Error("the thinker is not held to one thread")
	}
}

func TestServerIsHeardDuringTheSearch(t *testing.T) {
	t.Parallel()
	s := newStage(t).run(afterPrologue)
	start := reversi.Start(reversi.MaxSize, reversi.White)
	s.Say(append(reversi.MoveLines(10*time.Hour, &start.Board), "+ OKTHINK", "+ WAIT")...)
	s.Expect("THINKING", "OKWAIT")
	s.Say("- Shutting down")
	s.expectError("the server says: Shutting down")
}

func TestStalledOutputCostsNoMove(t *testing.T) {
	t.Parallel()
	unread, stdout, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer unread.Close()
	defer stdout.Close()
	unix.FcntlInt(stdout.Fd(), unix.F_SETPIPE_SZ, 4096)
	listener := testkit.Listen(t)
	cmd := testkit.Command(pointAt(listener), "reversi-client", "-p2", "1234567890123")
	cmd.Stdout = stdout
	client := testkit.StartCmd(t, cmd)
	s := stage{testkit.Accept(t, listener), client, t}.run(afterPrologue)
	for range 20 {
		s.ask(time.Millisecond, func() {})
	}
}

func TestWhereTheServerIs(t *testing.T) {
	t.Parallel()
	right, wrong := testkit.Listen(t), testkit.Listen(t)
	config := func(l net.Listener) string {
		return fmt.Sprintf("Hostname = 127.0.0.1\r\nPortNummer = %d\r\n", portOf(l))
	}
	for _, c := range []struct {
		env, args []string
		standard  net.Listener // what client.conf names
		wish      string
	}{
		{nil, []string{"-g", "id", "-p", "1"}, right, "PLAYER 0"},
		{pointAt(right), []string{"id"}, wrong, "PLAYER"},
		{pointAt(wrong), []string{"id", "my.conf"}, wrong, "PLAYER"},
		{[]string{"AGON_REVERSI_PLAYER=2"}, []string{"-c", "my.conf", "-gid"}, wrong, "PLAYER 1"},
	} {
		cmd := testkit.Command(c.env, "reversi-client", c.args...)
		cmd.Dir = t.TempDir()
		testkit.File(t, cmd.Dir, "client.conf", config(c.standard))
		testkit.File(t, cmd.Dir, "my.conf", config(right))
		testkit.StartCmd(t, cmd)
		server := testkit.Accept(t, right)
		server.Say(script[0].server, script[1].server, script[2].server)
		server.Expect("VERSION 1.0", "ID id", c.wish)
	}
}

func TestRefusedConnection(t *testing.T) {
	t.Parallel()
	// A socket that is bound but does not listen refuses, and keeps its port from other tests.
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer unix.Close(fd)
	unix.Bind(fd, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}})
	bound, _ := unix.Getsockname(fd)
	port := bound.(*unix.SockaddrInet4).Port
	client := testkit.Start(t, []string{"AGON_REVERSI_HOST=127.0.0.1", fmt.Sprint("AGON_REVERSI_PORT=", port)}, "reversi-client", "id")
	stage{client: client, t: t}.expectError(fmt.Sprintf("cannot connect to 127.0.0.1:%d: connection refused", port))
}

func TestOutOfDescriptors(t *testing.T) {
	t.Parallel()
	client := testkit.Start(t, pointAt(testkit.Listen(t)), "sh", "-c", "ulimit -n 9 && exec reversi-client id")
	client.Expect(1).Await(&client.Stderr, "^reversi-client: cannot .*too many open files")
}
