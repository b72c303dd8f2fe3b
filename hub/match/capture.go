package match

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// The pipe is emptied on a timer, because waking for each of a chatty
	// player's lines would cost more than its game.
	drainEvery = 20 * time.Millisecond
	pipeSize   = 256 << 10
	floodSize  = 16 << 10 // so much at once is followed without waiting
)

// A capture drains a player's output, so that the player never blocks on it
// for long, and keeps its start and its end.
type capture struct {
	source     int // non-blocking, and unknown to Go's poller
	live       io.Writer
	stop, done chan struct{}

	headLimit, tailLimit int
	head, tail           []byte
	total                int64
}

// startCapture returns the file for the player to write to. It keeps at most
// limit bytes, the note on what it cut included.
func startCapture(limit int, live io.Writer) (*capture, *os.File, error) {
	const noteRoom = 64
	var fds [2]int
	if err := unix.Pipe2(fds[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe", err)
	}
	unix.SetNonblock(fds[0], true)
	unix.FcntlInt(uintptr(fds[0]), unix.F_SETPIPE_SZ, pipeSize) // if the user's quota allows
	c := &capture{source: fds[0], live: cmp.Or(live, io.Discard), stop: make(chan struct{}), done: make(chan struct{}), tailLimit: limit / 4}
	c.headLimit = max(0, limit-c.tailLimit-noteRoom)
	go c.run()
	return c, os.NewFile(uintptr(fds[1]), "log"), nil
}

func (c *capture) run() {
	defer close(c.done)
	defer unix.Close(c.source)
	buffer := make([]byte, floodSize)
	ticker := time.NewTicker(drainEvery)
	defer ticker.Stop()
	for {
		if c.drain(buffer) >= floodSize {
			unix.Poll([]unix.PollFd{{Fd: int32(c.source), Events: unix.POLLIN}}, 1)
			ticker.Reset(time.Microsecond)
		}
		select {
		case <-ticker.C:
			ticker.Reset(drainEvery)
		case <-c.stop:
			c.drain(buffer)
			return
		}
	}
}

// drain reads what is in the pipe, and at most one pipeful.
func (c *capture) drain(buffer []byte) (total int) {
	for total < pipeSize {
		n, _ := unix.Read(c.source, buffer)
		if n <= 0 {
			break
		}
		c.keep(buffer[:n])
		total += n
	}
	return total
}

func (c *capture) keep(data []byte) {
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
}

// finish returns what was kept. The player must have ended.
func (c *capture) finish() []byte {
	close(c.stop)
	<-c.done
	rest := c.tail[max(0, len(c.tail)-c.tailLimit):]
	if cut := c.total - int64(len(c.head)+len(rest)); cut > 0 {
		rest = fmt.Appendf(nil, "\n[log capped: %d bytes left out]\n%s", cut, rest)
	}
	c.live.Write(rest)
	return append(c.head, rest...)
}
