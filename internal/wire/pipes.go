package wire

import (
	"io"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Pipes joins two one-way files into a Stream. Deadlines work on the files
// that are in non-blocking mode.
type Pipes struct {
	In, Out *os.File
}

func (p Pipes) Read(b []byte) (int, error)  { return Direct{p.In}.Read(b) }
func (p Pipes) Write(b []byte) (int, error) { return Direct{p.Out}.Write(b) }

// SetReadDeadline bounds reads from In.
func (p Pipes) SetReadDeadline(t time.Time) error { return p.In.SetReadDeadline(t) }

// SetWriteDeadline bounds writes to Out.
func (p Pipes) SetWriteDeadline(t time.Time) error { return p.Out.SetWriteDeadline(t) }

// SyscallConn gives access to In's descriptor.
func (p Pipes) SyscallConn() (syscall.RawConn, error) { return p.In.SyscallConn() }

// CloseWrite closes Out, so that the peer reads the end of its input.
func (p Pipes) CloseWrite() error { return p.Out.Close() }

// Close closes both files.
func (p Pipes) Close() error {
	p.Out.Close() // CloseWrite may have come first
	return p.In.Close()
}

// Direct reads and writes a file without telling Go's scheduler of the system
// calls. Telling it wakes the runtime's monitor thread, which in a process that
// sleeps between short messages costs more than the messages do.
//
// A non-blocking file still waits in Go's poller. A call that blocks in the
// kernel can hold up other goroutines, so a blocking file suits only a process
// that has nothing else to do meanwhile.
type Direct struct {
	File *os.File
}

func (d Direct) Read(b []byte) (int, error) {
	raw, err := d.File.SyscallConn()
	if err != nil || len(b) == 0 {
		return 0, err
	}
	n, err := transfer(raw.Read, unix.SYS_READ, b)
	if n == 0 && err == nil {
		err = io.EOF
	}
	return n, err
}

func (d Direct) Write(b []byte) (written int, err error) {
	raw, err := d.File.SyscallConn()
	for n := 0; err == nil && written < len(b); written += n {
		n, err = transfer(raw.Write, unix.SYS_WRITE, b[written:])
	}
	return written, err
}

func transfer(whenReady func(func(fd uintptr) bool) error, call uintptr, b []byte) (int, error) {
	n, errno := uintptr(0), unix.EINTR
	for errno == unix.EINTR {
		err := whenReady(func(fd uintptr) bool {
			n, _, errno = syscall.RawSyscall(call, fd, uintptr(unsafe.Pointer(&b[0])), uintptr(len(b)))
			return errno != unix.EAGAIN
		})
		if err != nil {
			return 0, err
		}
	}
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

// ReadyNow polls without waiting. It is a raw call for the reason that Direct gives.
func ReadyNow(poll *unix.PollFd) bool {
	var instant unix.Timespec
	ready, _, errno := unix.RawSyscall(unix.SYS_PPOLL, uintptr(unsafe.Pointer(poll)), 1, uintptr(unsafe.Pointer(&instant)))
	return ready != 0 && errno != unix.EINTR
}
