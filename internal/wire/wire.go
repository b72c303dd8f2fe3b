// Package wire talks to a peer that may be broken: every read is bounded in
// size, and every read and write can be given a deadline or be cancelled.
package wire

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A Stream is a socket or a pair of pipes.
type Stream interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
}

// The ways in which a peer can fail. The only other error that a Conn returns
// is its context's.
var (
	ErrTimeout = errors.New("timed out")
	ErrClosed  = errors.New("connection closed")
	ErrTooLong = errors.New("line too long")
)

const (
	maxBuffer    = 4096
	farewellTime = 250 * time.Millisecond
)

// A Conn reads lines or packets from a Stream. One goroutine may read while
// another writes. A zero deadline means none.
type Conn struct {
	ctx     context.Context
	stream  Stream
	unwatch func() bool
	maxLine int

	reader  *bufio.Reader
	partial []byte // the start of a line whose end has not come
	overdue bool   // the current read has had its last look

	mu       sync.Mutex // orders cancellation with the setting of deadlines
	farewell bool
}

// New wraps stream. Lines may hold maxLine bytes before their newline.
// Cancelling ctx interrupts reads and writes, but leaves the stream open.
func New(ctx context.Context, stream Stream, maxLine int) *Conn {
	c := &Conn{ctx: ctx, stream: stream, maxLine: maxLine}
	c.reader = bufio.NewReaderSize(readerFunc(c.fill), min(maxLine+1, maxBuffer))
	c.unwatch = context.AfterFunc(ctx, c.interrupt)
	return c
}

func (c *Conn) interrupt() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.farewell {
		c.stream.SetReadDeadline(time.Unix(0, 1))
		c.stream.SetWriteDeadline(time.Unix(0, 1))
	}
}

// arm sets a deadline, unless that would undo a cancellation.
func (c *Conn) arm(set func(time.Time) error, deadline time.Time) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.ctx.Err(); err != nil {
		return err
	}
	set(deadline) // a closed stream fails again in the read or write
	return nil
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// fill reads from the stream. On a busy machine we may wake after a deadline
// that the peer met, so bytes that are already waiting get one last look.
func (c *Conn) fill(p []byte) (int, error) {
	n, err := c.stream.Read(p)
	if !errors.Is(err, os.ErrDeadlineExceeded) || c.overdue || !hasInput(c.stream) {
		return n, err
	}
	c.overdue = true
	if err := c.arm(c.stream.SetReadDeadline, time.Time{}); err != nil {
		return 0, err
	}
	defer c.stream.SetReadDeadline(time.Unix(0, 1))
	return c.stream.Read(p)
}

func hasInput(stream Stream) bool {
	conn, ok := find[syscall.Conn](stream)
	if !ok {
		return false
	}
	raw, err := conn.SyscallConn()
	if err != nil {
		return false
	}
	waiting := 0
	raw.Control(func(fd uintptr) { waiting, _ = unix.IoctlGetInt(int(fd), unix.TIOCINQ) })
	return waiting > 0
}

func (c *Conn) beginRead(deadline time.Time) error {
	c.overdue = false
	return c.arm(c.stream.SetReadDeadline, deadline)
}

// ReadLine returns the next line without its newline. After ErrTimeout it may
// be called again and loses nothing. Bytes that the peer left without a
// newline when it closed are not a line.
func (c *Conn) ReadLine(deadline time.Time) (string, error) {
	if err := c.beginRead(deadline); err != nil {
		return "", err
	}
	for len(c.partial) <= c.maxLine {
		if _, err := c.reader.Peek(1); err != nil {
			return "", c.explain(err)
		}
		chunk, _ := c.reader.Peek(c.reader.Buffered())
		end := bytes.IndexByte(chunk, '\n')
		if end < 0 || len(c.partial)+end > c.maxLine {
			c.partial = append(c.partial, chunk...)
			c.reader.Discard(len(chunk))
			continue
		}
		line := string(c.partial) + string(chunk[:end])
		c.partial = nil
		c.reader.Discard(end + 1)
		return line, nil
	}
	return "", fmt.Errorf("%w: over %d bytes", ErrTooLong, c.maxLine)
}

// ReadFull fills packet, and returns how many bytes arrived.
func (c *Conn) ReadFull(packet []byte, deadline time.Time) (int, error) {
	if err := c.beginRead(deadline); err != nil {
		return 0, err
	}
	n, err := io.ReadFull(c.reader, packet)
	return n, c.explain(err)
}

// Pending reports whether input has been received but not yet returned.
func (c *Conn) Pending() bool {
	return c.reader.Buffered() > 0 || len(c.partial) > 0 || hasInput(c.stream)
}

// Write sends data in one write.
func (c *Conn) Write(data []byte, deadline time.Time) error {
	if err := c.arm(c.stream.SetWriteDeadline, deadline); err != nil {
		return err
	}
	_, err := c.stream.Write(data)
	return c.explain(err)
}

func (c *Conn) explain(err error) error {
	if err == nil {
		return nil
	}
	if c.ctx.Err() != nil {
		return c.ctx.Err()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return ErrTimeout
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Errorf("%w: %w", ErrClosed, errno)
	}
	return ErrClosed
}

// Farewell sends a last message, even after cancellation, and tells the peer
// that no more will come. It waits only briefly for a peer that does not read.
// Only Hangup or Close may follow.
func (c *Conn) Farewell(last []byte) {
	c.mu.Lock()
	c.farewell = true
	c.mu.Unlock()
	c.unwatch()
	if seat, ok := find[settler](c.stream); ok && c.ctx.Err() == nil {
		seat.Settle()
	}
	if len(last) > 0 {
		c.stream.SetWriteDeadline(time.Now().Add(farewellTime))
		c.stream.Write(last)
	}
	if half, ok := c.stream.(interface{ CloseWrite() error }); ok {
		half.CloseWrite()
	}
}

// Hangup says Farewell, waits briefly for the peer to close, and closes.
// Closing a socket with unread input would reset it, and the peer could lose
// the last message.
func (c *Conn) Hangup(last []byte) {
	c.Farewell(last)
	c.stream.SetReadDeadline(time.Now().Add(farewellTime))
	io.Copy(io.Discard, c.stream)
	c.Close()
}

// Close closes the stream at once. Any goroutine may call it.
func (c *Conn) Close() error {
	c.unwatch()
	return c.stream.Close()
}

// After returns the deadline that is d from now, or none if d is 0.
func After(d time.Duration) time.Time {
	if d == 0 {
		return time.Time{}
	}
	return time.Now().Add(d)
}
