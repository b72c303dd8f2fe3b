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
	return strings.Map(visible(), s)
}

// Block is like Line, but keeps newlines and tabs.
func Block(s string) string {
	shown := visible()
	return strings.Map(func(r rune) rune {
		if mapped := shown(r); r != '\n' && r != '\t' {
			return mapped
		}
		return r
	}, s)
}

// visible returns the mapping for one text. Persian and emoji need the
// zero-width joiners, but after ASCII one would only make two names look alike.
func visible() func(rune) rune {
	joinable := false
	return func(r rune) rune {
		graphic := unicode.IsGraphic(r)
		if !graphic && !(joinable && unicode.Is(unicode.Join_Control, r)) {
			r = unicode.ReplacementChar
		}
		joinable = graphic && r > unicode.MaxASCII
		return r
	}
}

// LastLines returns at most n lines from the end of s.
func LastLines(s string, n int) []string {
	if s = strings.TrimRight(s, "\n"); s == "" {
		return nil
	}
	lines := strings.Split(s, "\n")
	return lines[max(0, len(lines)-n):]
}
