package reversi

import (
	"fmt"
	"io"
	"net"
	"testing"

	"agon/game/reversi"
	"agon/internal/wire"
)

// A net.Pipe has no buffer, so it stands for a socket whose buffers are full.
func TestServerThatNeverReads(t *testing.T) {
	ours, theirs := net.Pipe()
	defer theirs.Close()
	c := &client{conn: wire.New(t.Context(), ours, reversi.MaxLine), patience: 20 * ms}
	go io.WriteString(theirs, "+ WAIT\n")
	// The long thinking time leaves only the write of OKWAIT to run out.
	if _, err := c.during("MOVEOK", 60_000*ms)(); fmt.Sprint(err) != "the server has read nothing for 20ms" {
		t.Errorf("got %v", err)
	}
}
