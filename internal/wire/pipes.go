package wire

import (
	"os"
	"syscall"
	"time"
)

// Pipes joins two one-way files into a Stream. Deadlines work on the files
// that are in non-blocking mode.
type Pipes struct {
	In, Out *os.File
}

func (p Pipes) Read(b []byte) (int, error)  { return p.In.Read(b) }
func (p Pipes) Write(b []byte) (int, error) { return p.Out.Write(b) }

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
