package match

import (
	"errors"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/pause"
	"agon/internal/wire"
	"agon/ipc/keeper"
)

// lookEvery is how often a player that is starting is looked at.
const lookEvery = 5 * time.Millisecond

// A channel is what a socket and a pair of pipes have in common.
type channel interface {
	wire.Stream
	syscall.Conn
	CloseWrite() error
}

// A seatStream is a player's channel as the referee gets it. It moves each
// deadline back by the time that is on nobody's clock, and keeps what the
// verdict needs to know of the exchange.
//
// That time is our own pauses, and the start-up of a player on pipes. Such a
// player has started once it has taken something from its stdin or written to
// its stdout, or at startBy.
type seatStream struct {
	channel
	stdin   *os.File // our end; nil for a socket
	kept    *keeper.Kept
	startBy time.Time
	settled sync.Once

	mu            sync.Mutex
	reads, writes limit
	lastWrite     time.Time
	written       int
	started       time.Time // when it first read or spoke; zero until then
	spoke         bool
	lastUse       time.Time // when a read or a write last ended
	// These are on the keepers' clock, which costs a system call to read: lastUse,
	// and when the referee finished with the player. What follows is no part of the game.
	active, finished time.Duration
}

// A limit is a deadline, and the moment from which time is excused for it.
type limit struct {
	deadline, since time.Time
}

// set notes a deadline. The clock behind it began no earlier than the last
// message to the player, or than the first sight of that deadline.
func (s *seatStream) set(l *limit, deadline time.Time, apply func(time.Time) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case deadline.Equal(l.deadline):
	case deadline.Equal(s.writes.deadline):
		*l = s.writes
	case l == &s.reads && !s.lastWrite.IsZero():
		*l = limit{deadline, s.lastWrite}
	default:
		*l = limit{deadline, time.Now()}
	}
	return apply(deadline)
}

func (s *seatStream) SetReadDeadline(t time.Time) error {
	return s.set(&s.reads, t, s.channel.SetReadDeadline)
}

func (s *seatStream) SetWriteDeadline(t time.Time) error {
	return s.set(&s.writes, t, s.channel.SetWriteDeadline)
}

// extend sets the next moment at which to wake, and reports whether the
// player has time left. A deadline that cancels is far in the past.
func (s *seatStream) extend(l *limit, apply func(time.Time) error) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.finished != 0 || l.deadline.IsZero() {
		return false
	}
	now, until := time.Now(), l.deadline.Add(s.excused(l.since))
	if !until.After(now) {
		return false
	}
	if s.isStarting() && until.Sub(now) > lookEvery {
		until = now.Add(lookEvery)
	}
	apply(until)
	return true
}

func (s *seatStream) Read(b []byte) (n int, err error) {
	if s.awaitsStart() {
		s.extend(&s.reads, s.channel.SetReadDeadline)
	}
	for n, err = s.channel.Read(b); errors.Is(err, os.ErrDeadlineExceeded) && s.extend(&s.reads, s.channel.SetReadDeadline); {
		n, err = s.channel.Read(b)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if n > 0 && !s.spoke {
		s.spoke = true
		s.look()
	}
	s.noteActivity()
	return n, err
}

func (s *seatStream) Write(b []byte) (written int, err error) {
	s.mu.Lock()
	s.look()
	s.lastWrite = time.Now()
	s.mu.Unlock()
	for {
		n, err := s.channel.Write(b[written:])
		written += n
		s.mu.Lock()
		s.written += n
		s.noteActivity()
		s.mu.Unlock()
		if !errors.Is(err, os.ErrDeadlineExceeded) || !s.extend(&s.writes, s.channel.SetWriteDeadline) {
			return written, err
		}
	}
}

func (s *seatStream) noteActivity() {
	if s.finished == 0 {
		s.lastUse = time.Now()
	}
}

// Excused returns how much of the time since then is on nobody's clock.
func (s *seatStream) Excused(since time.Time) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.excused(since)
}

func (s *seatStream) excused(since time.Time) time.Duration {
	s.look()
	if s.stdin == nil {
		return pause.Since(since)
	}
	end := s.started
	if end.IsZero() {
		end = time.Now()
	}
	return pause.Since(since) + max(0, min(end.Sub(since), s.startBy.Sub(since)))
}

func (s *seatStream) isStarting() bool {
	return s.stdin != nil && s.started.IsZero() && time.Now().Before(s.startBy)
}

func (s *seatStream) awaitsStart() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.isStarting()
}

// look notices that the player has started.
func (s *seatStream) look() {
	if !s.started.IsZero() || s.finished != 0 {
		return
	}
	if s.spoke || waiting(s.channel) > 0 || s.stdin != nil && s.written > 0 && waiting(s.stdin) < s.written {
		s.started = time.Now()
	}
}

// waiting returns how many unread bytes are in a pipe or a socket.
func waiting(conn syscall.Conn) (count int) {
	if raw, err := conn.SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) { count, _ = unix.IoctlGetInt(int(fd), unix.TIOCINQ) })
	}
	return count
}

func (s *seatStream) CloseWrite() error {
	s.finish()
	return s.channel.CloseWrite()
}

func (s *seatStream) Close() error {
	s.finish()
	return s.channel.Close()
}

func (s *seatStream) finish() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.look(); s.finished == 0 {
		s.spoke, s.finished = s.spoke || waiting(s.channel) > 0, keeper.Now()
		if !s.lastUse.IsZero() {
			s.active = s.finished - time.Since(s.lastUse)
		}
	}
}
