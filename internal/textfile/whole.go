package textfile

import (
	"bytes"
	"io"
	"strings"
)

// Text returns a whole file as UTF-8 with LF endings, for a format with a
// parser of its own. Lines keep their numbers and their spaces.
func (f Format) Text(name string, data []byte) (string, error) {
	if err := f.Scan(name, bytes.NewReader(data), func(Line) error { return nil }); err != nil {
		return "", err
	}
	decoded, err := io.ReadAll(decode(bytes.NewReader(data)))
	return strings.TrimRightFunc(newlines.Replace(string(decoded)), isPadding) + "\n", err
}

var newlines = strings.NewReplacer("\r\n", "\n", "\r", "\n")
