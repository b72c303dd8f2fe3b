// Package text makes untrusted text safe to show.
package text

import (
	"strconv"
	"strings"
	"unicode"
)

const excerptBytes = 60

// Excerpt quotes the start of s, for a message that shows what a peer sent.
func Excerpt(s string) string {
	if len(s) > excerptBytes {
		return strconv.Quote(s[:excerptBytes]) + "..."
	}
	return strconv.Quote(s)
}

// Line replaces everything in s that a terminal would act on, line breaks
// included, with U+FFFD.
func Line(s string) string {
	return strings.Map(visible, s)
}

// Block is like Line, but keeps newlines and tabs.
func Block(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || r == '\t' {
			return r
		}
		return visible(r)
	}, s)
}

func visible(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return unicode.ReplacementChar
}

// LastLines returns at most n lines from the end of s.
func LastLines(s string, n int) []string {
	if s = strings.TrimRight(s, "\n"); s == "" {
		return nil
	}
	lines := strings.Split(s, "\n")
	return lines[max(0, len(lines)-n):]
}
