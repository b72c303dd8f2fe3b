package match

import (
	"fmt"
	"io"
	"os"
	"time"
)

// drainTime bounds the wait for the end of a log once its player is dead.
const drainTime = 2 * time.Second

// A capture drains a player's output, so that the player never blocks on it,
// and keeps its start and its end.
type capture struct {
	source *os.File
	live   io.Writer
	done   chan struct{}

	headLimit, tailLimit int
	head, tail           []byte
	total                int64
}

// startCapture keeps at most limit bytes, the note on what it cut included.
func startCapture(source *os.File, limit int, live io.Writer) *capture {
	const noteRoom = 64
	if live == nil {
		live = io.Discard
	}
	c := &capture{source: source, live: live, done: make(chan struct{}), tailLimit: limit / 4}
	c.headLimit = max(0, limit-c.tailLimit-noteRoom)
	go func() {
		defer close(c.done)
		io.Copy(c, source)
	}()
	return c
}

func (c *capture) Write(data []byte) (int, error) {
	c.total += int64(len(data))
	if room := min(len(data), c.headLimit-len(c.head)); room > 0 {
		c.head = append(c.head, data[:room]...)
		c.live.Write(data[:room]) // a full disk is no reason to block the player
		c.tail = append(c.tail, data[room:]...)
	} else {
		c.tail = append(c.tail, data...)
	}
	if len(c.tail) > 2*c.tailLimit {
		c.tail = c.tail[:copy(c.tail, c.tail[len(c.tail)-c.tailLimit:])]
	}
	return len(data), nil
}

// finish waits for the end of the output and returns what was kept.
func (c *capture) finish() []byte {
	c.source.SetReadDeadline(time.Now().Add(drainTime))
	<-c.done
	c.source.Close()
	rest := c.tail[max(0, len(c.tail)-c.tailLimit):]
	if cut := c.total - int64(len(c.head)+len(rest)); cut > 0 {
		rest = fmt.Appendf(nil, "\n[log capped: %d bytes left out]\n%s", cut, rest)
	}
	c.live.Write(rest)
	return append(c.head, rest...)
}
