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
	stderrKept = 4 << 10
	floodSize  = 16 << 10 // so much at once is followed without waiting
)

// A capture drains a player's output, so that the player never blocks on it
// for long, and keeps its start and its end.
type capture struct {
	// The sources are non-blocking, and unknown to Go's poller. The last is stderr.
	sources    []unix.PollFd
	live       io.Writer
	stop, done chan struct{}

	headLimit, tailLimit int
	head, tail           []byte
	total                int64
	stderrEnd            []byte
}

// startCapture returns so many files for the player to write to. It keeps at
// most limit bytes, the note on what it cut included.
func startCapture(pipes, limit int, live io.Writer) (c *capture, files []*os.File, err error) {
	const noteRoom = 64
	c = &capture{live: cmp.Or(live, io.Discard), stop: make(chan struct{}), done: make(chan struct{}), tailLimit: limit / 4}
	for range pipes {
		var fds [2]int
		if err = os.NewSyscallError("pipe", unix.Pipe2(fds[:], unix.O_CLOEXEC)); err != nil {
			break
		}
		unix.SetNonblock(fds[0], true)
		unix.FcntlInt(uintptr(fds[0]), unix.F_SETPIPE_SZ, pipeSize) // if the user's quota allows
		c.sources = append(c.sources, unix.PollFd{Fd: int32(fds[0]), Events: unix.POLLIN})
		files = append(files, os.NewFile(uintptr(fds[1]), "log"))
	}
	c.headLimit = max(0, limit-c.tailLimit-noteRoom)
	go c.run()
	return c, files, err
}

func (c *capture) run() {
	defer close(c.done)
	for _, source := range c.sources {
		defer unix.Close(int(source.Fd))
	}
	buffer := make([]byte, floodSize)
	ticker := time.NewTicker(drainEvery)
	defer ticker.Stop()
	for {
		if c.drain(buffer) >= floodSize {
			unix.Poll(c.sources, 1)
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

// drain reads what is in the pipes, and at most one pipeful from each.
func (c *capture) drain(buffer []byte) (total int) {
	for i, source := range c.sources {
		for end := total + pipeSize; total < end; {
			n, _ := unix.Read(int(source.Fd), buffer)
			if n <= 0 {
				break
			}
			c.keep(buffer[:n])
			if total += n; i == len(c.sources)-1 {
				c.stderrEnd = append(c.stderrEnd[max(0, len(c.stderrEnd)-stderrKept):], buffer[max(0, n-stderrKept):n]...)
			}
		}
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
