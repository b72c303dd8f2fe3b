package main

import (
	"bufio"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "csrobots-server", "csrobots-player") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// serve starts a server on a free port and returns the port.
func serve(t *testing.T, env []string, args ...string) (*testkit.Process, string) {
	t.Helper()
	server := testkit.Start(t, env, "csrobots-server", append([]string{"-port", "0"}, args...)...)
	return server, server.Await(&server.Stderr, `listening address=127\.0\.0\.1:(\d+)`)[1]
}

func quay(t *testing.T) string {
	dir := t.TempDir()
	testkit.File(t, dir, "the quay.items", "robot 0 200 1000 @ (1,0) []\nrobot 1 200 1000 @ (2,0)\npackage 0 10 (2,2) @ (2,1)\n")
	return testkit.File(t, dir, "the quay", "~~~\n...\n.@.\n")
}

// A client plays by hand.
type client struct {
	t *testing.T
	net.Conn
	reader *bufio.Reader
}

func dial(t *testing.T, port string) *client {
	t.Helper()
	conn, err := net.Dial("tcp", "127.0.0.1:"+port)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(testkit.Patience))
	return &client{t, conn, bufio.NewReader(conn)}
}

// say sends a line one byte at a time.
func (c *client) say(line string) *client {
	for _, b := range []byte(line + "\n") {
		c.Write([]byte{b})
	}
	return c
}

func (c *client) hear(lines ...string) *client {
	c.t.Helper()
	for _, want := range lines {
		if got, err := c.reader.ReadString('\n'); got != want+"\n" {
			c.t.Fatalf("heard %q (%v), want %q", got, err, want)
		}
	}
	return c
}

func (c *client) hearHangup() {
	c.t.Helper()
	if rest, err := io.ReadAll(c.reader); len(rest) > 0 || err != nil {
		c.t.Fatalf("heard %q (%v), want the end", rest, err)
	}
	c.Close()
}

func join(t *testing.T, port, robot string) *client {
	t.Helper()
	return dial(t, port).say("player").hear("3 3", "~~~", "...", ".@.", robot+" 200 1000")
}

func TestGameByHand(t *testing.T) {
	t.Parallel()
	logFile := filepath.Join(t.TempDir(), "turns.log")
	server, port := serve(t, nil, "-address", "127.0.0.1", "-board", quay(t), "-logfile", logFile)
	dial(t, port) // never greets
	dial(t, port).say("GET / HTTP/1.1").hearHangup()
	first, second := join(t, port, "0"), join(t, port, "1")
	dial(t, port).say("player").hearHangup()

	first.hear("[#0,r 1 c 0;#1,r 2 c 0]", "[]").say("1 move e")
	second.hear("[#0,r 1 c 0;#1,r 2 c 0]", "[]").say("10 move n")
	first.hear("[#1,n;#0,k;#0,n]").hearHangup()
	second.hear("[#1,n;#0,k;#0,n]", "[]").say("1 move e\n1 move s\n1 pick 0\n1 move e\n1 drop 0")
	second.hear("[#1,e]", "[]", "[#1,s]", "[0,2,2,10]", "[#1,p 0]", "[]", "[#1,e]", "[]", "[#1,d 0;#1,k]").hearHangup()

	if got := server.Expect(0).Stdout.String(); got != "robot 1: 10\nrobot 0: 0\n" {
		t.Errorf("the ranking is %q", got)
	}
	server.Await(&server.Stderr, `(?s)expected \\"player\\".*no robot is left.*robot=0 turn=1 cause="went into the water"`)
	const start = "----- turn 0 -----\nrobot 0 200 1000 @ (1,0) []\nrobot 1 200 1000 @ (2,0) []\npackage 0 10 (2,2) @ (2,1)\n" +
		" ~ ~ ~\n0. . .\n1. @ .\n\n----- turn 1 -----\nrobot 1 200 990 @ (1,0) []\n"
	if log, _ := os.ReadFile(logFile); !strings.HasPrefix(string(log), start) || strings.Count(string(log), "----- turn") != 7 {
		t.Errorf("the turn log is\n%s", log)
	}
}

func TestLatePlayerAppearsInAnUpdate(t *testing.T) {
	t.Parallel()
	server, port := serve(t, nil, "-board", quay(t), "-players", "1")
	first := join(t, port, "0").hear("[#0,r 1 c 0]", "[]")
	second := join(t, port, "1")
	for update := "[]\n"; update != "[#1,r 2 c 0]\n"; first.hear("[]") {
		if update != "[]\n" {
			t.Fatalf("heard %q", update)
		}
		update, _ = first.say("1 drop").reader.ReadString('\n')
	}
	second.hear("[#0,r 1 c 0;#1,r 2 c 0]", "[]").say("1 jump")
	first.say("1 move e").hear("[#1,k;#0,e]", "[]").Close()
	second.hear("[#1,k;#0,e]").hearHangup()
	server.Expect(0).Await(&server.Stderr, `(?s)robot=1 .*fault=protocol.*1 jump.*robot=0 .*fault=disconnect`)
}

func TestSilenceKills(t *testing.T) {
	t.Parallel()
	server, port := serve(t, []string{"AGON_MOVE_TIME=2s", "AGON_CSROBOTS_PLAYERS=1", "AGON_CSROBOTS_BOARD=" + quay(t)})
	join(t, port, "0").hear("[#0,r 1 c 0]", "[]", "[#0,k]").hearHangup()
	server.Expect(0).Await(&server.Stderr, "fault=timeout")
}

func TestSignalPrintsTheRankingSoFar(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		server, port := serve(t, nil, "-board", quay(t), "-players", "1")
		player := join(t, port, "0").hear("[#0,r 1 c 0]", "[]")
		server.Signal(signal)
		player.hearHangup()
		if got := server.Expect(0).Stdout.String(); got != "robot 0: 0\n" {
			t.Errorf("after %v the ranking is %q", signal, got)
		}
	}
}

func TestTurnLogStopsButTheGameGoesOn(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	board := testkit.File(t, dir, "big", strings.Repeat(strings.Repeat("@", 300)+"\n", 300))
	testkit.File(t, dir, "big.items", "robot 0 9 99 @ (0,0)\npackage 0 7 (9,9) @ (0,0)")
	capped := filepath.Join(dir, "log")
	for logFile, cause := range map[string]string{capped: "AGON_CSROBOTS_LOG_MIB", "/dev/full": "no space left"} {
		server, port := serve(t, []string{"AGON_CSROBOTS_LOG_MIB=1"}, "-board", board, "-logfile", logFile)
		testkit.Start(t, nil, "csrobots-player", "-port", port).Expect(0)
		server.Expect(0).Await(&server.Stderr, "the turn log stops here.*"+cause)
		server.Await(&server.Stdout, "^robot 0: 7\n$")
	}
	if log, err := os.ReadFile(capped); err != nil || len(log) == 0 || len(log) > 1<<20 {
		t.Errorf("the log has %d bytes, %v", len(log), err)
	}
}

// playAll gives every robot of every map in dir a player, smart and dumb in turn.
func playAll(t *testing.T, dir string) {
	lists, _ := filepath.Glob(filepath.Join(dir, "*.items"))
	if len(lists) == 0 {
		t.Fatalf("%s has no maps", dir)
	}
	for _, list := range lists {
		items, _ := os.ReadFile(list)
		server, port := serve(t, nil, "-board", strings.TrimSuffix(list, ".items"))
		var players []*testkit.Process
		for i := range regexp.MustCompile(`(?m)^robot`).FindAll(items, -1) {
			strategy := []string{"smart", "dumb"}[i%2]
			players = append(players, testkit.Start(t, nil, "csrobots-player", "-address", "127.0.0.1", "-port", port, "-strategy", strategy))
		}
		ranking := server.Expect(0).Stdout.String()
		for _, player := range players {
			if line := player.Expect(0).Stdout.String(); line == "" || !strings.Contains(ranking, line) {
				t.Errorf("%s: a player counted %q, and the server %q", list, line, ranking)
			}
		}
		scored := !strings.HasSuffix(strings.SplitN(ranking, "\n", 2)[0], ": 0")
		if log := server.Stderr.String(); strings.Contains(log, "fault") || scored != strings.Contains(string(items), "package") {
			t.Errorf("%s ended with\n%s%s", list, ranking, log)
		}
	}
}

func TestSampleMaps(t *testing.T) {
	t.Parallel()
	playAll(t, filepath.Join(testkit.Root(), "samples", "maps"))
}

func TestOtherPeoplesMaps(t *testing.T) {
	t.Parallel()
	playAll(t, testkit.Peer(t, "AGON_PEER_CSROBOTS_MAPS"))
}

func TestPlayerWhoLeavesEarlyGivesItsRobotBack(t *testing.T) {
	server, port := serve(t, nil, "-board", quay(t))
	join := func(robot string) *client {
		return dial(t, port).say("player").hear("3 3", "~~~", "...", ".@.", robot+" 200 1000")
	}
	join("0").Close()
	second := join("1")
	server.Await(&server.Stderr, "player left before the start")
	join("0")
	second.hear("[#0,r 1 c 0;#1,r 2 c 0]")
}
