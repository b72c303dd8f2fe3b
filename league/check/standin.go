package check

import (
	"bytes"
	"io"
	"os"
	"time"
)

// A standIn takes a bot's seat. It says what it was given, and then fails in
// some way. It never waits, and drops what it is told.
type standIn struct {
	said []byte
	then failing
}

// A failing is a way in which a bot goes wrong.
type failing struct {
	line string // said for ever, unless err is set
	err  error
}

var (
	silence = failing{err: os.ErrDeadlineExceeded}
	death   = failing{err: io.EOF}
)

// Read gives at most one line, so that the exchange shows only those that were asked for.
func (s *standIn) Read(b []byte) (int, error) {
	if len(s.said) == 0 {
		if s.then.err != nil {
			return 0, s.then.err
		}
		s.said = []byte(s.then.line + "\n")
	}
	line := s.said
	if end := bytes.IndexByte(line, '\n'); end >= 0 {
		line = line[:end+1]
	}
	n := copy(b, line)
	s.said = s.said[n:]
	return n, nil
}

func (*standIn) Write(b []byte) (int, error)      { return len(b), nil }
func (*standIn) Close() error                     { return nil }
func (*standIn) CloseWrite() error                { return nil }
func (*standIn) SetReadDeadline(time.Time) error  { return nil }
func (*standIn) SetWriteDeadline(time.Time) error { return nil }

// maxRecorded bounds what is kept of one bot's answers.
const maxRecorded = 64 << 20

// A recorder keeps what a bot says, for a standIn to say again.
type recorder struct {
	*tap
	said []byte
}

func (r *recorder) Read(b []byte) (int, error) {
	n, err := r.tap.Read(b)
	if len(r.said) < maxRecorded {
		r.said = append(r.said, b[:n]...)
	}
	return n, err
}

// firstHalf returns the first half of the lines that were said.
func (r *recorder) firstHalf() []byte {
	lines := bytes.SplitAfter(r.said, []byte("\n"))
	return bytes.Join(lines[:(len(lines)-1)/2], nil)
}
