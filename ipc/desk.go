package ipc

import (
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"agon/internal/wire"
)

// A Request is a position on its way from the connector to the thinker.
type Request struct {
	Ticket   Ticket
	Position []byte // valid until the next request
	Deadline time.Time
}

// A Desk is the thinker's end of a Link.
type Desk struct {
	box  mailbox
	wake wire.Direct // a signalfd
	last Request

	mu      sync.Mutex // keeps replies whole
	replies wire.Direct
	frame   []byte
}

// OpenDesk returns false unless Spawn started this process. If it did, the
// process is now ready for requests, and exits when its connector is gone.
func OpenDesk() (*Desk, bool) {
	if len(os.Args) != 2 || os.Args[1] != thinkerFlag {
		return nil, false
	}
	box, err := openMailbox(mailboxFD)
	if err != nil {
		return nil, false
	}
	// A signalfd wakes this thread itself, where os/signal would go through two others.
	wake, err := unix.Signalfd(-1, new(wakeSignal()), unix.SFD_CLOEXEC|unix.SFD_NONBLOCK)
	if err != nil {
		fmt.Fprintln(os.Stderr, "thinker: signalfd:", err)
		os.Exit(1)
	}
	NameProcess(filepath.Base(os.Args[0]))
	// A terminal signals the whole group. What follows is up to the connector.
	signal.Ignore(unix.SIGINT, unix.SIGQUIT)
	unix.CloseOnExec(mailboxFD)
	unix.CloseOnExec(replyFD)
	unix.SetNonblock(replyFD, true)
	unix.SetNonblock(unix.Stdin, true) // waiting on it then takes no thread
	go func() {
		os.NewFile(uintptr(unix.Stdin), "connector").Read(make([]byte, 1))
		os.Exit(0)
	}()
	return &Desk{
		box:     box,
		wake:    wire.Direct{File: os.NewFile(uintptr(wake), "wake-up")},
		replies: wire.Direct{File: os.NewFile(replyFD, "reply pipe")},
	}, true
}

// Setup returns the bytes given to Spawn. They are read-only, and never change.
func (d *Desk) Setup() []byte { return d.box.setup() }

// Next waits for a request that it has not returned before.
func (d *Desk) Next() Request {
	for info := make([]byte, unsafe.Sizeof(unix.SignalfdSiginfo{})); ; {
		if _, err := d.wake.Read(info); err != nil {
			os.Exit(1) // the connector starts another thinker
		}
		if request, whole := d.box.read(d.last.Position); whole && request.Ticket > d.last.Ticket {
			d.last = request
			return request
		}
	}
}

// Send writes a reply. Any goroutine may call it.
func (d *Desk) Send(reply Reply) error {
	if len(reply.Move) > MaxMove {
		return fmt.Errorf("a move of %d bytes is over the limit of %d", len(reply.Move), MaxMove)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.frame = reply.appendTo(d.frame[:0])
	if _, err := d.replies.Write(d.frame); err != nil {
		os.Exit(0) // the connector is gone
	}
	return nil
}
