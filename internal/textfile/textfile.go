// Package textfile reads the files that people save: decks, maps, configs and
// schedules. It takes a byte-order mark, UTF-16, any line ending, blank lines,
// stray spaces and a missing last newline.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"agon/internal/hint"
)

// A Format bounds one kind of file.
type Format struct {
	MaxBytes int64 // in the whole file
	MaxLine  int   // bytes in one line
	// Exact turns forgiveness off: lines end in LF alone and reach the
	// visitor as they are, blank ones included.
	Exact bool
}

// A Line is one line without its ending. Unless the format is exact, it is
// trimmed and not blank.
type Line struct {
	Number int // from 1
	Text   string
}

// An Error is a fault in a file's contents, as opposed to a failure to read it.
type Error struct {
	Name string
	Line int // 0 if the fault is in the file as a whole
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Name, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Load returns a file's bytes, for Scan to read later or elsewhere.
func (f Format) Load(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, f.MaxBytes+1))
	if err == nil && int64(len(data)) > f.MaxBytes {
		return nil, f.tooLarge(path)
	}
	return data, err
}

// Read opens the file at path and scans it.
func (f Format) Read(path string, visit func(Line) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return f.Scan(path, file, visit)
}

// Scan calls visit for each line of r. It stops at visit's first error, which
// it returns as an *Error with the given file name and the line's number.
func (f Format) Scan(name string, r io.Reader, visit func(Line) error) error {
	limited := &io.LimitedReader{R: r, N: f.MaxBytes + 1}
	source, split := io.Reader(limited), splitExact
	if !f.Exact {
		source, split = decode(limited), splitAnyEnding
	}
	scanner := bufio.NewScanner(source)
	scanner.Buffer(nil, f.MaxLine+len("\r\n"))
	scanner.Split(split)

	number := 1
	for ; scanner.Scan() && limited.N > 0; number++ {
		line := scanner.Text()
		if len(line) > f.MaxLine {
			return f.tooLong(name, number)
		}
		if !f.Exact {
			if line = strings.TrimFunc(line, isPadding); line == "" {
				continue
			}
		}
		if strings.ContainsRune(line, 0) {
			return &Error{name, number, hint.With(errors.New("the line holds a NUL byte"), "save the file as plain text")}
		}
		if err := visit(Line{number, line}); err != nil {
			return &Error{name, number, err}
		}
	}
	switch {
	case errors.Is(scanner.Err(), bufio.ErrTooLong):
		return f.tooLong(name, number)
	case limited.N == 0:
		return f.tooLarge(name)
	}
	return scanner.Err()
}

func (f Format) tooLong(name string, line int) error {
	return &Error{name, line, fmt.Errorf("the line is longer than the limit of %d bytes", f.MaxLine)}
}

func (f Format) tooLarge(name string) error {
	return &Error{name, 0, fmt.Errorf("the file is larger than the limit of %d bytes", f.MaxBytes)}
}

// decode converts r to UTF-8. UTF-16 without a byte-order mark shows by the
// zero half of its first character, which in all our formats is ASCII.
func decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	var unmarked transform.Transformer = transform.Nop
	if start, _ := buffered.Peek(2); len(start) == 2 && (start[0] == 0) != (start[1] == 0) {
		order := utf.LittleEndian
		if start[0] == 0 {
			order = utf.BigEndian
		}
		unmarked = utf.UTF16(order, utf.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(buffered, utf.BOMOverride(unmarked))
}

// isPadding covers spaces, the invisible marks that copying and joining files
// leave behind, and DOS's end-of-file character.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1A'
}

func splitExact(data []byte, atEOF bool) (int, []byte, error) {
	if end := bytes.IndexByte(data, '\n'); end >= 0 {
		return end + 1, data[:end], nil
	}
	return lastLine(data, atEOF)
}

func splitAnyEnding(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0:
		return lastLine(data, atEOF)
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	case data[end] == '\r' && end == len(data)-1 && !atEOF:
		return 0, nil, nil // an LF may follow
	}
	return end + 1, data[:end], nil
}

func lastLine(data []byte, atEOF bool) (int, []byte, error) {
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
