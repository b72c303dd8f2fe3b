package main

import (
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "dicebot") }

func TestCommandLine(t *testing.T) { testkit.Scripts(t) }

// A session is a dicebot process, and the server's end of its connection.
type session struct {
	*testkit.Process
	t    *testing.T
	conn *testkit.Line
}

func start(t *testing.T, env ...string) session {
	t.Helper()
	listener := testkit.Listen(t)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	p := testkit.Start(t, env, "dicebot", "-n", "agon", "-p", port, "127.0.0.1")
	return session{p, t, testkit.Accept(t, listener)}
}

func (s session) say(bytes string) { io.WriteString(s.conn, bytes) }

func (s session) exchange(lines, answer string) {
	s.t.Helper()
	s.say(lines)
	s.conn.Expect(answer)
}

func throws(count int, line string) string { return strings.Repeat(line+"\n", count) }

// A game in which nobody announces a save, and in which the bot saves twice running
// while both opponents pass without a throw.
var (
	serverPart = "HELO hello\n" +
		"THRW 0 4 5 ann\nTHRW 1 6 5 bob\nTHRW 1 2 2 bob\nTURN 0 go\n" +
		throws(6, "THRW 2 5 6 agon") + "TURN 66 go\n" +
		"TURN 66 go\nTHRW 2 1 2 agon\nTURN 69 go\nTHRW 2 3 3 agon\n" +
		"THRW 0 1 2 ann\n" + throws(14, "THRW 1 5 6 bob") + "DEF sorry\nBYE\n"
	botPart = "AUTH agon\nROLL\nSAVE\nROLL\nROLL\nBYE 66 12 154\n"
)

func TestGameArrivesInAnyPieces(t *testing.T) {
	t.Parallel()
	for _, pieces := range [][]string{{serverPart}, strings.Split(serverPart, ""), {strings.ReplaceAll(serverPart, "\n", "\r\n")}} {
		s := start(t)
		for _, piece := range pieces {
			s.say(piece)
		}
		if said := s.conn.Rest(); said != botPart {
			t.Errorf("the bot said %q, want %q", said, botPart)
		}
		if got := s.Expect(0).Stdout.String() + s.complaints(); got != "Lost with 66 points against 12 and 154\n" {
			t.Errorf("the bot printed %q", got)
		}
		s.ExpectNoSurvivors()
	}
}

func TestDeadOrStoppedThinkerCostsNoGame(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		s := start(t)
		s.exchange("HELO\n", "AUTH agon")
		s.exchange("TURN 0\n", "ROLL")
		syscall.Kill(testkit.Thinker(t, s.Pid()), signal)
		s.exchange(throws(9, "THRW 2 5 6 agon")+"TURN 99\n", "SAVE")
		// This far ahead a thinker saves 22 points, and the stand-in does not.
		s.say(throws(2, "THRW 2 5 6 agon"))
		testkit.Eventually(t, "a new thinker's answer", func() bool {
			s.say("TURN 121\n")
			return s.conn.Next() == "SAVE"
		})
		s.exchange(throws(3, "THRW 2 5 6 agon")+"WIN\n", "BYE 154 0 0")
		s.say("BYE\n")
		s.Expect(0).Await(&s.Stderr, `^dicebot: the thinker .*; replacing it\n`)
		s.Await(&s.Stdout, `^Won with 154 points`)
		s.ExpectNoSurvivors()
	}
}

// phases are the beginnings of a game up to each wait, with the bot's last answer.
var phases = []struct{ doing, lines, answer string }{
	{"waiting for the server's HELO", "", ""},
	{"waiting for the game to start", "HELO\n", "AUTH agon"},
	{"during the game", "TURN 0\n", "ROLL"},
	{"waiting for the server's BYE", "DEF\n", "BYE 0 0 0"},
}

func startIn(t *testing.T, phase int, env ...string) session {
	s := start(t, env...)
	for _, step := range phases[1 : phase+1] {
		s.exchange(step.lines, step.answer)
	}
	return s
}

// complaints is the bot's stderr, less the note on a slow thinker that a loaded
// machine can add.
func (s session) complaints() string {
	return strings.ReplaceAll(s.Stderr.String(), "dicebot: the thinker did not answer in time; replacing it\n", "")
}

func (s session) expectFailure(message string) {
	s.t.Helper()
	s.Expect(1)
	if got := s.complaints(); !strings.HasPrefix(got, "dicebot: "+message) {
		s.t.Errorf("the bot printed %q, want %q", got, message)
	}
	s.ExpectNoSurvivors()
}

func TestSignalsInEveryPhase(t *testing.T) {
	t.Parallel()
	for phase := range phases {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM} {
			s := startIn(t, phase)
			if phase >= 2 {
				syscall.Kill(-s.Pid(), signal) // as from a terminal, now that the thinker is up
			} else {
				s.Signal(signal)
			}
			s.Expect(0)
			if got := s.complaints(); got != "Received termination request - terminating...\n" {
				t.Errorf("%v while %s: the bot printed %q", signal, phases[phase].doing, got)
			}
			if rest, err := io.ReadAll(s.conn); len(rest) > 0 || err != nil {
				t.Errorf("the connection ended with %q, %v", rest, err)
			}
			s.ExpectNoSurvivors()
		}
	}
}

func TestBrokenServerInEveryPhase(t *testing.T) {
	t.Parallel()
	for phase, now := range phases {
		for lines, message := range map[string]string{
			"":                        now.doing + ": connection closed",
			strings.Repeat("x", 1000): now.doing + ": line too long",
			"ERR bad \x1b[2Jluck\n":   "the server reports an error: bad \uFFFD[2Jluck\n",
			"+ MNM Gameserver\n":      now.doing + `: got "+ MNM Gameserver": unknown message`,
			"THRW 0 7 1 ann\n":        now.doing + `: got "THRW 0 7 1 ann": THRW needs`,
		} {
			s := startIn(t, phase)
			s.say(lines)
			s.conn.Close()
			s.expectFailure(message)
		}
	}
	s := start(t)
	s.say("TURN 0\n")
	s.expectFailure(`waiting for the server's HELO: got "TURN 0": unexpected message`)
}

func TestSilentServer(t *testing.T) {
	t.Parallel()
	const impatient = "AGON_DICEBOT_PATIENCE=2s"
	waiting, ungreeted, playing := startIn(t, 1, impatient), startIn(t, 0, impatient), startIn(t, 2, impatient)
	ungreeted.expectFailure("waiting for the server's HELO: timed out after 2s\ndicebot: hint: AGON_DICEBOT_PATIENCE")
	playing.expectFailure("during the game: timed out after 2s")
	waiting.exchange("TURN 0\n", "ROLL") // waiting for opponents has no limit
}

func TestRefusedConnection(t *testing.T) {
	t.Parallel()
	// A socket that is bound but does not listen keeps its port, and refuses.
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer unix.Close(socket)
	if err := unix.Bind(socket, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}); err != nil {
		t.Fatal(err)
	}
	address, _ := unix.Getsockname(socket)
	port := fmt.Sprint(address.(*unix.SockaddrInet4).Port)
	p := testkit.Start(t, nil, "dicebot", "-n", "agon", "-p", port, "127.0.0.1")
	session{Process: p, t: t}.expectFailure("cannot connect to 127.0.0.1:" + port + ": connection refused\ndicebot: hint: ")
}

func TestRunningOutOfDescriptors(t *testing.T) {
	t.Parallel()
	for limit := 4; limit <= 10; limit++ {
		p := testkit.Start(t, nil, "sh", "-c", fmt.Sprintf("ulimit -n %d && exec dicebot -n agon a..b", limit))
		p.Expect(1).Await(&p.Stderr, `^dicebot: cannot start.*too many open files`)
	}
}

func TestNoDescriptorsForANewThinker(t *testing.T) {
	t.Parallel()
	s := startIn(t, 2)
	if err := unix.Prlimit(s.Pid(), unix.RLIMIT_NOFILE, &unix.Rlimit{}, nil); err != nil {
		t.Fatal(err)
	}
	syscall.Kill(testkit.Thinker(t, s.Pid()), syscall.SIGKILL)
	s.exchange(throws(3, "THRW 2 5 6 agon")+"TURN 33\n", "ROLL")
	s.exchange("THRW 2 1 2 agon\nTURN 36\n", "SAVE") // holding at 35 stands in
	s.Await(&s.Stderr, "too many open files")
}
