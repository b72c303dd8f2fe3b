package testkit

import (
	"bufio"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

// A Line is a test's end of a TCP connection that carries lines of text. It
// is closed when the test ends.
type Line struct {
	net.Conn
	t     testing.TB
	input *bufio.Reader
}

func newLine(t testing.TB, conn net.Conn, err error) *Line {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(Patience))
	return &Line{conn, t, bufio.NewReader(conn)}
}

// Listen opens a listener on a free loopback port, until the test ends.
func Listen(t testing.TB) *net.TCPListener {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

// Dial connects to address, which is host:port.
func Dial(t testing.TB, address string) *Line {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	return newLine(t, conn, err)
}

// Accept waits for a connection.
func Accept(t testing.TB, listener *net.TCPListener) *Line {
	t.Helper()
	listener.SetDeadline(time.Now().Add(Patience))
	conn, err := listener.Accept()
	return newLine(t, conn, err)
}

// Say sends the lines in one write. A peer that has hung up shows in the next read.
func (l *Line) Say(lines ...string) { io.WriteString(l.Conn, strings.Join(lines, "\n")+"\n") }

// Trickle sends the lines one byte to a write.
func (l *Line) Trickle(lines ...string) {
	for _, b := range []byte(strings.Join(lines, "\n") + "\n") {
		l.Conn.Write([]byte{b})
	}
}

// Next returns the next line, without its newline.
func (l *Line) Next() string {
	l.t.Helper()
	line, err := l.input.ReadString('\n')
	if err != nil {
		l.t.Fatalf("waiting for a line: %v after %q", err, line)
	}
	return strings.TrimSuffix(line, "\n")
}

// Expect fails the test unless exactly these lines come next.
func (l *Line) Expect(lines ...string) {
	l.t.Helper()
	for _, want := range lines {
		if got := l.Next(); got != want {
			l.t.Fatalf("heard %q, want %q", got, want)
		}
	}
}

// Rest returns all that comes until the peer hangs up, and closes the line.
func (l *Line) Rest() string {
	defer l.Close()
	rest, _ := io.ReadAll(l.input) // a reset is a hang-up too
	return string(rest)
}
