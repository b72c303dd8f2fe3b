package main

import (
	"bufio"
	"io"
	"net"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "csrobots-player") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// A server is the test's end of a connection from a real player.
type server struct {
	t testing.TB
	net.Conn
	reader *bufio.Reader
	player *testkit.Process
}

func listen(t testing.TB) (*net.TCPListener, string) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	return listener, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// accept starts a player and reads its greeting.
func accept(t testing.TB, args ...string) *server {
	t.Helper()
	listener, port := listen(t)
	defer listener.Close()
	player := testkit.Start(t, nil, "csrobots-player", append([]string{"-port", port}, args...)...)
	listener.SetDeadline(time.Now().Add(testkit.Patience))
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	s := &server{t, conn, bufio.NewReader(conn), player}
	s.exchange("", "player")
	return s
}

func (s *server) ask(text string) string {
	s.t.Helper()
	s.SetDeadline(time.Now().Add(testkit.Patience))
	io.WriteString(s, text)
	line, err := s.reader.ReadString('\n')
	if err != nil {
		s.t.Fatal(err)
	}
	return line
}

func (s *server) exchange(text, want string) {
	s.t.Helper()
	if got := s.ask(text); got != want+"\n" {
		s.t.Fatalf("after %q the player said %q, want %q", text, got, want)
	}
}

const opening = "3 1\n@..\n5 20 100\n#5,r 0 c 0\n[7,0,2,9]\n"

func TestPlaysOnAServerThatOmitsBracketsAndSplitsLines(t *testing.T) {
	for _, strategy := range []string{"smart", "dumb"} {
		s := accept(t, "-strategy", strategy)
		for _, b := range []byte(strings.ReplaceAll(opening, "\n", "\r\n")) {
			s.Write([]byte{b})
		}
		s.exchange("", "1 pick 7")
		s.exchange("#5,p 7\n[]\n", "1 move e")
		s.exchange("[#5,e]\n[]\n", "1 move e")
		s.exchange("#5,e\n[]\n", "1 drop 7")
		io.WriteString(s, "#5,k;#5,d 7\n")
		if got := s.player.Expect(0).Stdout.String(); got != "robot 5: 9\n" {
			t.Errorf("%s printed %q", strategy, got)
		}
		s.player.ExpectNoSurvivors()
	}
}

func TestDeadOrStoppedThinkerCostsNoTurn(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		s := accept(t)
		s.exchange(opening, "1 pick 7")
		syscall.Kill(testkit.Thinker(t, s.player.Pid()), signal)
		s.exchange("[#5,p 7]\n[]\n", "1 move e")
		s.exchange("[#5,e]\n[]\n", "1 move e")
		s.player.Await(&s.player.Stderr, "the thinker .*; replacing it")
		s.player.Signal(syscall.SIGTERM)
		s.player.Expect(128 + int(syscall.SIGTERM)).ExpectNoSurvivors()
	}
}

func TestCoordinatesOffTheMapAreSkipped(t *testing.T) {
	s := accept(t)
	s.exchange("3 1\n@..\n0 20 100\n[#0,r 0 c 0;#1,r 4294967295 c 4294967295]\n[1,4294967295,4294967295,9;2,0,1,1]\n", "1 pick 2")
}

func TestBrokenServers(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "reading the map: connection closed\n.*no robot left",
		"4294967295 4294967295\n":   "expected the map's width and height, from 1 to 2000",
		"3 2\n@..\n.\n":             "row 1 has 1 cells, but the map is 3 wide",
		"3 1\n@..\nrobot\n":         "reading the robot: expected",
		"3 1\n@..\n0 1 1\n[]\n":     "does not say where this player's robot is",
		opening + "[#5,p":           "reading an update: connection closed",
		opening + "[#5,teleport]\n": `reading an update: expected an event such as #0,n, got "#5,teleport"`,
		strings.Repeat("9", 9<<20):  "line too long",
	} {
		s := accept(t)
		io.WriteString(s, text)
		s.Conn.(*net.TCPConn).CloseWrite()
		s.player.Expect(1).Await(&s.player.Stderr, want)
		s.player.ExpectNoSurvivors()
	}
}

func TestNoServer(t *testing.T) {
	// Its listener is closed, and the open connection keeps the port from being handed out again.
	s := accept(t)
	port := strconv.Itoa(s.LocalAddr().(*net.TCPAddr).Port)
	player := testkit.Start(t, nil, "csrobots-player", "-port", port)
	player.Expect(1).Await(&player.Stderr, "cannot connect to 127.0.0.1:"+port+": connection refused")
}
