package dice

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// greeter is a server that has already said HELO, and never reads.
type greeter struct {
	net.Conn
	said io.Reader
}

func (g greeter) Read(p []byte) (int, error) { return g.said.Read(p) }

func TestServerThatNeverReads(t *testing.T) {
	ours, theirs := net.Pipe()
	defer theirs.Close()
	_, err := Bot{Name: "agon", Patience: time.Millisecond}.Play(t.Context(), greeter{ours, strings.NewReader("HELO\n")})
	if want := "sending to a server that does not read: timed out after 1ms"; err == nil || err.Error() != want {
		t.Errorf("error %v, want %q", err, want)
	}
}

func TestErrSurvivesAFailedWrite(t *testing.T) {
	ours, theirs := net.Pipe()
	theirs.Close()
	_, err := Bot{Name: "agon"}.Play(t.Context(), greeter{ours, strings.NewReader("HELO\nERR too slow\n")})
	if want := "the server reports an error: too slow"; err == nil || err.Error() != want {
		t.Errorf("error %v, want %q", err, want)
	}
}
