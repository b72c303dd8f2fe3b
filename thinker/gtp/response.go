package gtp

import (
	"fmt"
	"regexp"
	"strings"
)

// maxResponse bounds the bytes of a response, and of the chatter before it.
const maxResponse = 1 << 20

var (
	responseStart = regexp.MustCompile(`^([=?])\d*(?:\s|$)`)
	errTooLong    = fmt.Errorf("it wrote over %d bytes without ending a response", maxResponse)
)

// A response is the engine's reply to one command.
type response struct {
	ok   bool
	text string // without the marker, the id and outer space
}

// readResponse takes lines from next up to the empty one that ends a response.
// It skips what comes before the response, such as a banner.
func readResponse(next func() (string, error)) (response, error) {
	var r response
	var lines []string
	for size := 0; ; {
		line, err := next()
		if err != nil {
			return response{}, err
		}
		if size += len(line) + 1; size > maxResponse {
			return response{}, errTooLong
		}
		line = strings.TrimSpace(line)
		switch {
		case lines == nil:
			if start := responseStart.FindStringSubmatch(line); start != nil {
				r.ok, lines = start[1] == "=", []string{line[len(start[0]):]}
			}
		case line != "":
			lines = append(lines, line)
		default:
			r.text = strings.TrimSpace(strings.Join(lines, "\n"))
			return r, nil
		}
	}
}
