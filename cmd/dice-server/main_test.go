package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	bot "agon/connector/dice"
	"agon/game/dice"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "dice-server", "dicebot") }

func TestCommandLine(t *testing.T) { testkit.Scripts(t) }

// patient keeps a loaded machine from making a player late.
const patient = "AGON_DICE_MOVE_TIME=2m"

type server struct {
	*testkit.Process
	t    testing.TB
	port string
}

func startServer(t testing.TB, env ...string) server {
	p := testkit.Start(t, env, "dice-server", "-port", "0", "-seed", "1")
	return server{p, t, p.Await(&p.Stderr, `msg=listening address=127\.0\.0\.1:(\d+)\n`)[1]}
}

func (s server) logs(pattern string) []string {
	s.t.Helper()
	return s.Await(&s.Stderr, pattern)
}

func (s server) dial() *testkit.Line { return testkit.Dial(s.t, "127.0.0.1:"+s.port) }

// A caller is a client that a test speaks for.
type caller struct {
	*testkit.Line
	t testing.TB
}

// call connects, takes the greeting and sends script.
func (s server) call(script string) caller {
	s.t.Helper()
	line := s.dial()
	line.Expect("HELO This is the Agon dice server. Welcome player!")
	io.WriteString(line, script)
	return caller{line, s.t}
}

// expectLast waits for the server to hang up, and checks its last line.
func (c caller) expectLast(line string) {
	c.t.Helper()
	if heard := c.Rest(); !strings.HasSuffix(heard, line+"\n") {
		c.t.Errorf("heard %q, want it to end in %q", heard, line)
	}
}

// join starts a player who holds at 35 and calls onTurn before each move.
func (s server) join(players *sync.WaitGroup, name dice.Name, onTurn func()) {
	conn := s.dial()
	decide := func(_ context.Context, view dice.View) (dice.Verb, error) {
		onTurn()
		return view.HoldAt(35), nil
	}
	players.Go(func() {
		if _, err := (bot.Bot{Name: name, Decide: decide}).Play(s.t.Context(), conn); err != nil {
			s.t.Errorf("%s: %v", name, err)
		}
	})
}

// holdTable starts a game and keeps it at its first move. The returned function lets
// it go on, and fails the test unless it ends well.
func (s server) holdTable() (finish func()) {
	var players sync.WaitGroup
	begun, resume := make(chan struct{}), make(chan struct{})
	pause := sync.OnceFunc(func() {
		close(begun)
		<-resume
	})
	for range dice.Players {
		s.join(&players, "steady", pause)
	}
	<-begun
	return func() {
		close(resume)
		players.Wait()
	}
}

// playThree runs three programs to the end of one game, and returns their output.
func (s server) playThree(programs ...string) (output string) {
	var bots []*testkit.Process
	for i, program := range programs {
		bots = append(bots, testkit.Start(s.t, nil, program, "-n", fmt.Sprint("bot", i), "-p", s.port, "127.0.0.1"))
	}
	for _, p := range bots {
		if output += p.Expect(0).Stdout.String(); p.Stderr.String() != "" {
			s.t.Errorf("%s complained: %s", p.Cmd.Path, &p.Stderr)
		}
		p.ExpectNoSurvivors()
	}
	return output
}

func TestThreeDicebots(t *testing.T) {
	t.Parallel()
	var scores [2]string
	for run := range scores {
		s := startServer(t, patient)
		if output := s.playThree("dicebot", "dicebot", "dicebot"); strings.Count(output, "Won with 1") != 1 || strings.Count(output, "Lost with") != 2 {
			t.Errorf("the bots printed %q", output)
		}
		scores[run] = s.logs(`msg="game over" game=1 seed=1 players=bot\d,bot\d,bot\d scores=(\S+) winner=bot\d\n`)[1]
		if lines := strings.Count(s.Stderr.String(), "\n"); lines != 2 {
			t.Errorf("%d log lines, want one for listening and one for the game", lines)
		}
	}
	if scores[0] != scores[1] {
		t.Errorf("one seed gave the scores %q", scores)
	}
}

// TestCourseClient needs AGON_PEER_DICEBOT, the path of a course's dice client.
func TestCourseClient(t *testing.T) {
	peer := testkit.Peer(t, "AGON_PEER_DICEBOT")
	s := startServer(t, patient)
	for game := 1; game <= 20; game++ {
		s.playThree(peer, peer, [...]string{peer, "dicebot"}[game%2])
		s.logs(fmt.Sprintf(`msg="game over" game=%d `, game))
	}
}

func TestBadPlayersHarmNoOtherTable(t *testing.T) {
	t.Parallel()
	s := startServer(t, patient)
	defer s.holdTable()()

	s.call("") // says nothing throughout
	s.call(strings.Repeat("x", 1<<16)).expectLast("ERR waiting for AUTH: line too long: over 100 bytes")
	s.logs(`msg="player refused" from=\S+ cause="protocol: waiting for AUTH: line too long`)
	s.call("AUTH a=b\n").expectLast(`ERR a name holds only English letters and digits, not '='; got "AUTH a=b"`)
	s.call("").Close()
	s.logs(`msg="player refused" from=\S+ cause="disconnect: waiting for AUTH: connection closed`)

	// Whichever seat it gets, the others pass until the quitter has its turn.
	passer := "AUTH passer\nSAVE\n"
	first, second, quitter := s.call(passer), s.call(passer), s.call("AUTH quitter\n")
	quitter.Expect("TURN 0 Your turn!")
	quitter.Close()
	first.expectLast("ERR Opponent quitter failed: waiting for ROLL or SAVE: connection closed")
	second.expectLast("ERR Opponent quitter failed: waiting for ROLL or SAVE: connection closed")
	s.logs(`msg="game void" game=2 .* cause="quitter: disconnect: waiting for ROLL or SAVE: connection closed"`)

	s.holdTable()()
}

func TestTwoSecondsToAnswer(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.call("").expectLast("ERR waiting for AUTH: timed out after 2s")
	s.logs(`cause="timeout: waiting for AUTH: timed out after 2s"`)
}

func TestLeavingWhileWaitingSpoilsNoTable(t *testing.T) {
	t.Parallel()
	s := startServer(t, patient)
	var players sync.WaitGroup
	defer players.Wait()
	s.join(&players, "early", func() {})
	for i, script := range []string{"", "ROLL\n", "half a li"} {
		s.call(fmt.Sprintf("AUTH leaver%d\n%s", i, script)).Close()
		s.logs(fmt.Sprintf(`msg="player left while waiting" from=\S+ name=leaver%d\n`, i))
	}
	s.join(&players, "late", func() {})
	s.join(&players, "late", func() {})
	s.logs(`msg="game over" game=1 `)
}

func TestConnectionsAreCapped(t *testing.T) {
	t.Parallel()
	s := startServer(t, patient, "AGON_DICE_MAX_CONNECTIONS=3")
	finish := s.holdTable()
	if heard := s.dial().Rest(); heard != "ERR The server is full: it takes 3 connections\n" {
		t.Errorf("heard %q", heard)
	}
	s.logs(`msg="too many connections" limit=3`)
	finish()
	testkit.Eventually(t, "a free place", func() bool {
		return strings.HasPrefix(s.dial().Next(), "HELO")
	})
}

func TestRunningOutOfDescriptors(t *testing.T) {
	t.Parallel()
	s := startServer(t, patient)
	const limit = 32
	if err := unix.Prlimit(s.Pid(), unix.RLIMIT_NOFILE, &unix.Rlimit{Cur: limit, Max: limit}, nil); err != nil {
		t.Fatal(err)
	}
	finish := s.holdTable()
	var crowd []net.Conn
	for range limit {
		crowd = append(crowd, s.dial())
	}
	s.logs(`msg="cannot accept a connection" cause="too many open files"`)
	finish()
	for _, conn := range crowd {
		conn.Close()
	}
	s.holdTable()()
}

func TestShutdown(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		s := startServer(t, patient)
		callers := []caller{s.call("AUTH a\nSAVE\n"), s.call("AUTH b\nSAVE\n"), s.call("AUTH c\nSAVE\n")}
		for _, c := range callers {
			c.Expect("TURN 0 Your turn!")
		}
		callers = append(callers, s.call("AUTH waiting\n"), s.call(""))
		s.Signal(signal)
		for _, c := range callers {
			c.expectLast("ERR The server is shutting down")
		}
		s.Expect(0)
		s.logs(`msg="game abandoned" game=1 `)
	}
}

func TestRunsFromVariablesAndNotifiesSystemd(t *testing.T) {
	t.Parallel()
	path := filepath.Join(testkit.Dir(t), "notify")
	manager, err := net.ListenPacket("unixgram", path)
	if err != nil {
		t.Fatal(err)
	}
	defer manager.Close()
	p := testkit.Start(t, []string{"NOTIFY_SOCKET=" + path, "AGON_DICE_PORT=0", "AGON_DICE_SEED=77", patient}, "dice-server")
	manager.SetDeadline(time.Now().Add(testkit.Patience))
	message := make([]byte, os.Getpagesize())
	if n, _, err := manager.ReadFrom(message); string(message[:n]) != "READY=1" {
		t.Fatalf("systemd heard %q, %v", message[:n], err)
	}
	s := server{p, t, p.Await(&p.Stderr, `address=127\.0\.0\.1:(\d+)\n`)[1]}
	s.holdTable()()
	s.logs(`game=1 seed=77 `)
}

func TestPortInUse(t *testing.T) {
	t.Parallel()
	second := testkit.Start(t, nil, "dice-server", "-port", startServer(t).port).Expect(1)
	second.Await(&second.Stderr, `address already in use\ndice-server: hint: `)
}
