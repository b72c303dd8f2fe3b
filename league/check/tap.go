package check

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"agon/internal/wire"
)

// A delivery is how the referee's messages reach the bot.
type delivery int

const (
	plain  delivery = iota
	split           // each write in several pieces
	joined          // writes that follow each other closely, as one
)

const (
	pieces    = 5
	pieceGap  = time.Millisecond
	joinTime  = 8 * time.Millisecond
	keptLines = 16
	keptBytes = 200 // of one line
)

// A tap sits between the referee and the bot. It varies the delivery, and
// keeps the end of the exchange.
type tap struct {
	wire.Stream
	delivery delivery
	lines    func(data []byte) (shown []string, rest []byte)

	sending sync.Mutex // orders the writes
	held    []byte

	mu         sync.Mutex
	log        []string
	unfinished map[string][]byte // by direction
}

func (t *tap) used() bool { return t.Stream != nil }

func (t *tap) Read(b []byte) (int, error) {
	n, err := t.Stream.Read(b)
	t.note("> ", b[:n])
	return n, err
}

func (t *tap) Write(b []byte) (int, error) {
	t.note("< ", b)
	t.sending.Lock()
	defer t.sending.Unlock()
	switch t.delivery {
	case joined:
		if len(t.held) == 0 {
			time.AfterFunc(joinTime, t.flush)
		}
		t.held = append(t.held, b...)
	case split:
		for piece := range slices.Chunk(b, 1+len(b)/pieces) {
			time.Sleep(pieceGap)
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
	if t.unfinished == nil {
		t.unfinished = map[string][]byte{}
	}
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
	if rest := t.unfinished["> "]; len(rest) > 0 {
		return append(t.log, "> "+visible(rest)+"   (unfinished)")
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
