package exhibit

import (
	"bytes"
	"sync"

	"agon/internal/text"
	"agon/internal/wire"
)

// A describer turns the whole messages at the start of data into lines for a person.
type describer = func(data []byte) (shown []string, rest []byte)

// A tap shows the messages that pass on a stream.
type tap struct {
	wire.Stream
	label    string
	describe describer
	show     func(line string)

	mu             sync.Mutex
	sent, received []byte // the starts of messages that are not yet whole
	finished       bool
}

func newTap(stream wire.Stream, label string, describe describer, show func(string)) *tap {
	if describe == nil {
		describe = textLines
	}
	return &tap{Stream: stream, label: label, describe: describe, show: show}
}

// Unwrap lets the referee see the time that is on nobody's clock.
func (t *tap) Unwrap() wire.Stream { return t.Stream }

func (t *tap) CloseWrite() error {
	if half, ok := t.Stream.(interface{ CloseWrite() error }); ok {
		return half.CloseWrite()
	}
	return nil
}

func (t *tap) Read(b []byte) (int, error) {
	n, err := t.Stream.Read(b)
	t.note(" > ", &t.received, b[:n])
	return n, err
}

func (t *tap) Write(b []byte) (int, error) {
	t.note(" < ", &t.sent, b)
	return t.Stream.Write(b)
}

func (t *tap) note(direction string, unfinished *[]byte, data []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.finished {
		return
	}
	var shown []string
	shown, *unfinished = t.describe(append(*unfinished, data...))
	for _, line := range shown {
		t.show(t.label + direction + line)
	}
}

// finish shows what the peer left without an end. Nothing is shown after it.
func (t *tap) finish() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.finished = true; len(t.received) > 0 {
		t.show(t.label + " > " + text.Excerpt(string(t.received)) + "   (unfinished)")
	}
}

func textLines(data []byte) (shown []string, rest []byte) {
	end := bytes.LastIndexByte(data, '\n') + 1
	for line := range bytes.Lines(data[:end]) {
		shown = append(shown, text.Block(string(bytes.TrimRight(line, "\r\n"))))
	}
	return shown, data[end:]
}
