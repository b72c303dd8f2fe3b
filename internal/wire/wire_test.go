package wire

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"
	"time"
)

// connect returns a Conn that reads what is written to peer.
func connect(t *testing.T, ctx context.Context) (conn *Conn, peer Pipes) {
	var ours Pipes
	var err1, err2 error
	ours.In, peer.Out, err1 = os.Pipe()
	peer.In, ours.Out, err2 = os.Pipe()
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	conn = New(ctx, ours, 5)
	t.Cleanup(func() { conn.Close(); peer.Close() })
	return conn, peer
}

func TestLines(t *testing.T) {
	conn, peer := connect(t, t.Context())
	past := time.Now().Add(-time.Second)
	for _, step := range []struct {
		sent, line string
		err        error
	}{
		{"", "", ErrTimeout},
		{"a\nb\n1", "a", nil}, // waiting input counts, however late we look
		{"", "b", nil},
		{"23", "", ErrTimeout},
		{"45\n", "12345", nil},
		{"123456", "", ErrTooLong},
	} {
		io.WriteString(peer, step.sent)
		if line, err := conn.ReadLine(past); line != step.line || !errors.Is(err, step.err) {
			t.Fatalf("after %q: %q, %v", step.sent, line, err)
		}
	}
}

func TestHalfAPacket(t *testing.T) {
	conn, peer := connect(t, t.Context())
	io.WriteString(peer, "abc")
	peer.CloseWrite()
	if n, err := conn.ReadFull(make([]byte, 8), time.Time{}); n != 3 || !errors.Is(err, ErrClosed) {
		t.Errorf("%d, %v", n, err)
	}
}

func TestCancelLeavesRoomForFarewell(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	conn, peer := connect(t, ctx)
	go cancel()
	if _, err := conn.ReadLine(time.Time{}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	conn.Farewell([]byte("bye"))
	if got, _ := io.ReadAll(peer); string(got) != "bye" {
		t.Errorf("the peer read %q", got)
	}
}
