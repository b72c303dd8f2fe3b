package runnable

import (
	"bytes"
	"strings"
	"testing"
)

// FuzzHead checks that any start of a file gets at most one line, and that a
// script which passes has a clean #! line.
func FuzzHead(f *testing.F) {
	for _, head := range []string{"", "#!", "#!/bin/sh\n", "#! /usr/bin/env -S a b\r\n", "#!/usr/bin/env ./a", "\x7fELF", "\xca\xfe\xba\xbe\x00\x00\x00", "MZ\x00"} {
		f.Add([]byte(head))
	}
	f.Fuzz(func(t *testing.T, head []byte) {
		if name := loader(bytes.NewReader(head)); len(name) > headBytes || !strings.Contains(string(head), name) {
			t.Errorf("%q has the loader %q", head, name)
		}
		cause := foreign(head) + Host{Home: "/bot", Path: "/bin"}.examine(head)
		line, _, _ := strings.Cut(string(head), "\n")
		runs := strings.HasPrefix(line, "\x7fELF") || strings.HasPrefix(line, "#!") && !strings.Contains(line, "\r")
		if strings.ContainsAny(cause, "\r\n") || cause == "" && !runs {
			t.Errorf("%q gives %q", head, cause)
		}
	})
}
