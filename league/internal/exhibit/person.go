package exhibit

import (
	"bufio"
	"context"
	"io"
	"sync"
	"time"
)

const maxTyped = 64 << 10 // bytes in a line

// A keyboard returns the lines that are typed. It starts to read at its first call.
type keyboard func() <-chan []byte

func newKeyboard(r io.Reader) keyboard {
	return sync.OnceValue(func() <-chan []byte {
		lines := make(chan []byte)
		go func() { // it may stay blocked in a read until the process ends
			defer close(lines)
			scanner := bufio.NewScanner(r)
			for scanner.Buffer(nil, maxTyped); scanner.Scan(); {
				lines <- []byte(scanner.Text() + "\n")
			}
		}()
		return lines
	})
}

// A person is the stream of a seat at the keyboard. It keeps no deadlines, and
// drops what is written, which a tap shows.
type person struct {
	keys  keyboard
	left  <-chan struct{}
	leave func()
	line  []byte // typed, and not yet read
}

func newPerson(ctx context.Context, keys keyboard) *person {
	ctx, leave := context.WithCancel(ctx)
	return &person{keys: keys, left: ctx.Done(), leave: leave}
}

func (p *person) Read(b []byte) (int, error) {
	if len(p.line) == 0 {
		select {
		case p.line = <-p.keys():
		case <-p.left:
		}
	}
	if len(p.line) == 0 {
		return 0, io.EOF
	}
	n := copy(b, p.line)
	p.line = p.line[n:]
	return n, nil
}

func (*person) Write(b []byte) (int, error)      { return len(b), nil }
func (*person) SetReadDeadline(time.Time) error  { return nil }
func (*person) SetWriteDeadline(time.Time) error { return nil }

// Excused keeps all time off a game clock or a bank.
func (*person) Excused(since time.Time) time.Duration { return time.Since(since) }

func (p *person) CloseWrite() error { return p.Close() }

func (p *person) Close() error {
	p.leave()
	return nil
}
