package ipc

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A Ticket numbers a request, so that a late reply is never taken for the
// current one. The first is 1.
type Ticket uint64

// header starts the shared memory. The setup follows it, then the position.
type header struct {
	// sequence is twice the current ticket, and odd while the connector
	// writes. A reader that sees it odd or changing has seen no position.
	sequence    atomic.Uint64
	deadline    int64 // on CLOCK_MONOTONIC, which both processes share
	positionLen uint32
	setupLen    uint32
}

const headerSize = int(unsafe.Sizeof(header{}))

// mailboxSeals fix the size, so that neither side can fault on the mapping.
// They also tell a thinker that its descriptor really is a mailbox.
const mailboxSeals = unix.F_SEAL_SHRINK | unix.F_SEAL_GROW | unix.F_SEAL_SEAL

// A mailbox is one process's view of the shared memory.
type mailbox struct {
	*header
	memory []byte
}

// createMailbox returns new shared memory and the memfd that holds it.
func createMailbox(setup []byte, capacity int) (mailbox, *os.File, error) {
	fd, err := unix.MemfdCreate("agon-position", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return mailbox{}, nil, os.NewSyscallError("memfd_create", err)
	}
	file := os.NewFile(uintptr(fd), "shared memory")
	size := headerSize + len(setup) + capacity
	var box mailbox
	if err = file.Truncate(int64(size)); err == nil {
		_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, mailboxSeals)
	}
	if err == nil {
		box, err = mapMailbox(fd, size, unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		file.Close()
		return mailbox{}, nil, err
	}
	box.setupLen = uint32(copy(box.memory[headerSize:], setup))
	return box, file, nil
}

// openMailbox maps an inherited memfd, for reading only.
func openMailbox(fd int) (mailbox, error) {
	seals, err := unix.FcntlInt(uintptr(fd), unix.F_GET_SEALS, 0)
	var stat unix.Stat_t
	if err != nil || seals&mailboxSeals != mailboxSeals || unix.Fstat(fd, &stat) != nil || stat.Size < int64(headerSize) {
		return mailbox{}, errors.New("no shared memory was inherited")
	}
	return mapMailbox(fd, int(stat.Size), unix.PROT_READ)
}

func mapMailbox(fd, size, protection int) (mailbox, error) {
	memory, err := unix.Mmap(fd, 0, size, protection, unix.MAP_SHARED)
	if err != nil {
		return mailbox{}, os.NewSyscallError("mmap", err)
	}
	return mailbox{(*header)(unsafe.Pointer(&memory[0])), memory}, nil
}

func (m mailbox) setup() []byte    { return m.memory[headerSize:][:m.setupLen] }
func (m mailbox) position() []byte { return m.memory[headerSize+int(m.setupLen):] }

func (m mailbox) write(position []byte, deadline time.Time) (Ticket, error) {
	if len(position) > len(m.position()) {
		return 0, fmt.Errorf("a position of %d bytes does not fit in %d", len(position), len(m.position()))
	}
	m.sequence.Add(1)
	m.deadline = int64(max(0, deadline.Sub(boot())))
	m.positionLen = uint32(copy(m.position(), position))
	return Ticket(m.sequence.Add(1) / 2), nil
}

// read copies the current request into buffer. It returns false if the
// request is being rewritten; the connector then signals again.
func (m mailbox) read(buffer []byte) (Request, bool) {
	sequence := m.sequence.Load()
	length := min(int(m.positionLen), len(m.position()))
	request := Request{
		Ticket:   Ticket(sequence / 2),
		Deadline: boot().Add(time.Duration(m.deadline)),
		Position: append(buffer[:0], m.position()[:length]...),
	}
	return request, sequence%2 == 0 && m.sequence.Load() == sequence
}

// boot returns the zero of CLOCK_MONOTONIC, on which Go measures durations too.
var boot = sync.OnceValue(func() time.Time {
	for {
		var clock unix.Timespec
		before := time.Now()
		unix.ClockGettime(unix.CLOCK_MONOTONIC, &clock)
		if time.Since(before) < time.Millisecond { // or we were interrupted between the two
			return before.Add(-time.Duration(clock.Nano()))
		}
	}
})
