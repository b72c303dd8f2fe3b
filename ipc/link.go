package ipc

import (
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/wire"
)

// A thinker is its connector's executable, started with thinkerFlag. Its stdin
// is a pipe on which nothing is sent: it closes when the connector is gone.
const (
	thinkerFlag = "--thinker"
	mailboxFD   = 3
	replyFD     = 4
)

// wakeSignal is the set of SIGUSR1 alone. A thinker has it blocked from its
// first instruction, so one that comes early can neither kill it nor be lost.
func wakeSignal() (set unix.Sigset_t) {
	set.Val[0] = 1 << (unix.SIGUSR1 - 1)
	return set
}

// ErrSilent means that a thinker is running but has not replied yet.
var ErrSilent = errors.New("the thinker did not answer in time")

// A Link is the connector's hold on one thinker process.
type Link struct {
	box   mailbox
	child *Child
	pipes wire.Pipes
	input []byte // read from the reply pipe and not yet parsed
}

// Spawn starts a thinker that may run Go code on the given number of threads.
// It can read setup, and positions of up to capacity bytes. Spawn does not
// wait for it, and a position may be posted at once.
func Spawn(setup []byte, capacity, threads int) (*Link, error) {
	box, memory, err := createMailbox(setup, capacity)
	if err != nil {
		return nil, err
	}
	defer memory.Close()
	ours, theirs, err := Stdio()
	if err != nil {
		unix.Munmap(box.memory)
		return nil, err
	}
	defer theirs.Close()

	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GOMAXPROCS=") })
	child, err := Start(Command{
		Path:  Self,
		Args:  []string{os.Args[0], thinkerFlag},
		Env:   append(env, "GOMAXPROCS="+strconv.Itoa(threads)),
		Files: []*os.File{theirs.In, os.Stderr, os.Stderr, mailboxFD: memory, replyFD: theirs.Out},

		blocked: wakeSignal(),
	})
	if err != nil {
		unix.Munmap(box.memory)
		ours.Close()
		return nil, err
	}
	return &Link{box: box, child: child, pipes: ours}, nil
}

// Post shares a position and wakes the thinker, which should be done by the
// deadline.
func (l *Link) Post(position []byte, deadline time.Time) (Ticket, error) {
	ticket, err := l.box.write(position, deadline)
	if err == nil {
		unix.Kill(l.child.pid, unix.SIGUSR1) // a dead thinker shows in Receive
	}
	return ticket, err
}

// Receive returns the next reply, or ErrSilent at the deadline. After any
// other error the thinker is dead or stopped, and the link is of no more use.
func (l *Link) Receive(deadline time.Time) (Reply, error) {
	for {
		reply, size, err := parseReply(l.input)
		if err != nil {
			return Reply{}, err
		}
		if size > 0 {
			l.input = slices.Delete(l.input, 0, size)
			l.pipes.SetReadDeadline(time.Time{}) // or its timer would wake us for nothing
			return reply, nil
		}
		if err := l.fill(deadline); err != nil {
			return Reply{}, err
		}
	}
}

func (l *Link) fill(deadline time.Time) error {
	l.input = slices.Grow(l.input, 4096)
	l.pipes.SetReadDeadline(deadline)
	n, err := l.pipes.Read(l.input[len(l.input):cap(l.input)])
	l.input = l.input[:len(l.input)+n]
	switch {
	case err == nil:
		return nil
	case !errors.Is(err, os.ErrDeadlineExceeded):
		return errors.New("the thinker " + l.child.End(time.Time{}).String())
	case l.child.stopped():
		return errors.New("the thinker was stopped")
	}
	return ErrSilent
}

// Close kills and reaps the thinker.
func (l *Link) Close() {
	l.child.End(time.Time{})
	l.pipes.Close()
	unix.Munmap(l.box.memory)
}
