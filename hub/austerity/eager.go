package austerity

import (
	"time"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/internal/wire"
)

const (
	// eagerTime is how long the hub stays awake for a quick player's answer.
	eagerTime = 300 * time.Microsecond
	// longestRest is the most reads in a row for which the hub does not try that.
	longestRest = 255
)

// An eagerChild is a player for whose answer the hub polls briefly before it sleeps.
// Waking an idle core costs more than a quick move. While the hub keeps one core
// busy, the player's processes pass the move on within the other.
//
// A slow player or a busy machine makes the polling fail, and then it grows rare.
type eagerChild struct {
	*hub.Child
	rest, nextRest int // in reads
}

func (c *eagerChild) Read(b []byte) (int, error) {
	switch {
	case c.rest > 0:
		c.rest--
	case c.answersSoon():
		c.nextRest = max(c.nextRest-1, 0)
	default:
		c.rest, c.nextRest = c.nextRest, min(2*c.nextRest+1, longestRest)
	}
	return c.Child.Read(b)
}

// answersSoon reports whether there was something to read within eagerTime.
func (c *eagerChild) answersSoon() (soon bool) {
	raw, err := c.SyscallConn()
	if err != nil {
		return false
	}
	raw.Control(func(fd uintptr) {
		poll := unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
		for start := time.Now(); time.Since(start) < eagerTime; unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) {
			if soon = wire.ReadyNow(&poll); soon {
				return
			}
		}
	})
	return soon
}
