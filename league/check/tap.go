package check

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"agon/internal/wire"
	"agon/league/internal/gamedef"
)

const (
	pieces    = 5
	pieceGap  = time.Millisecond
	joinTime  = 8 * time.Millisecond
	keptLines = 16
	keptBytes = 200 // of one line
)

// The directions, as the exchange shows them.
const (
	toBot   = "< "
	fromBot = "> "
)

// A tap sits between the referee and the bot. It varies the delivery, and
// keeps the end of the exchange.
type tap struct {
	wire.Stream
	delivery gamedef.Delivery
	lines    func(data []byte) (shown []string, rest []byte)

	sending sync.Mutex // orders the writes
	held    []byte
	// slept is the time between pieces since the bot last spoke, as a time.Duration.
	slept atomic.Int64

	mu         sync.Mutex
	log        []string
	unfinished map[string][]byte // by direction
}

// newTap returns a tap that shows messages through describe, or as text if that is nil.
func newTap(delivery gamedef.Delivery, describe func([]byte) ([]string, []byte)) *tap {
	if describe == nil {
		describe = textLines
	}
	return &tap{delivery: delivery, lines: describe, unfinished: map[string][]byte{}}
}

// used reports whether the bot joined the game.
func (t *tap) used() bool { return t.Stream != nil }

// heard reports whether the bot has sent anything.
func (t *tap) heard() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, sent := t.unfinished[fromBot]
	return sent
}

// Unwrap lets the referee see the time that is on nobody's clock.
func (t *tap) Unwrap() wire.Stream { return t.Stream }

// SyscallConn lets the referee see an answer that came in time but was not yet read.
func (t *tap) SyscallConn() (syscall.RawConn, error) {
	if conn, ok := t.Stream.(syscall.Conn); ok {
		return conn.SyscallConn()
	}
	return nil, errors.ErrUnsupported
}

// SetReadDeadline keeps the time for which the tap delays messages off the bot's clock.
func (t *tap) SetReadDeadline(deadline time.Time) error {
	delay := time.Duration(t.slept.Load())
	if t.delivery == gamedef.Joined {
		delay = joinTime
	}
	if !deadline.IsZero() {
		deadline = deadline.Add(delay)
	}
	return t.Stream.SetReadDeadline(deadline)
}

func (t *tap) Read(b []byte) (int, error) {
	n, err := t.Stream.Read(b)
	if n > 0 {
		t.note(fromBot, b[:n])
		t.slept.Store(0)
	}
	return n, err
}

func (t *tap) Write(b []byte) (int, error) {
	t.note(toBot, b)
	t.sending.Lock()
	defer t.sending.Unlock()
	switch t.delivery {
	case gamedef.Joined:
		if len(t.held) == 0 {
			time.AfterFunc(joinTime, t.flush)
		}
		t.held = append(t.held, b...)
	case gamedef.Split:
		for piece := range slices.Chunk(b, 1+len(b)/pieces) {
			began := time.Now()
			time.Sleep(pieceGap)
			t.slept.Add(int64(time.Since(began)))
			if _, err := t.Stream.Write(piece); err != nil {
				return 0, err
			}
		}
	default:
		return t.Stream.Write(b)
	}
	return len(b), nil
}

func (t *tap) flush() {
	t.sending.Lock()
	defer t.sending.Unlock()
	if len(t.held) > 0 {
		t.Stream.Write(t.held) // a bot that has gone shows at the next read
		t.held = nil
	}
}

func (t *tap) CloseWrite() error {
	t.flush()
	return t.Stream.(interface{ CloseWrite() error }).CloseWrite()
}

func (t *tap) Close() error {
	t.flush()
	return t.Stream.Close()
}

func (t *tap) note(direction string, data []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	shown, rest := t.lines(append(t.unfinished[direction], data...))
	t.unfinished[direction] = rest[:min(len(rest), keptBytes)]
	for _, line := range shown {
		t.log = append(t.log, direction+line)
	}
	t.log = slices.Delete(t.log, 0, max(0, len(t.log)-keptLines))
}

func (t *tap) exchange() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if rest := t.unfinished[fromBot]; len(rest) > 0 {
		return append(t.log, fromBot+visible(rest)+"   (unfinished)")
	}
	return t.log
}

func textLines(data []byte) (shown []string, rest []byte) {
	for {
		line, after, whole := bytes.Cut(data, []byte("\n"))
		if !whole {
			return shown, data
		}
		shown, data = append(shown, visible(line)), after
	}
}

// visible spells out a stray carriage return or NUL, and quotes a line whose
// spaces could not be seen.
func visible(line []byte) string {
	quoted := strconv.Quote(string(line[:min(len(line), keptBytes)]))
	if inner := quoted[1 : len(quoted)-1]; inner != "" && strings.TrimSpace(inner) == inner {
		return inner
	}
	return quoted
}
