package textfile

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

var small = Format{MaxBytes: 64, MaxLine: 8}

func scan(f Format, r io.Reader) string {
	var got []string
	err := f.Scan("f", r, func(l Line) error {
		got = append(got, fmt.Sprint(l.Number, "=", l.Text))
		return nil
	})
	if err != nil {
		return err.Error()
	}
	return strings.Join(got, " ")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, contents := range []string{
		"a\n\nb\n", "a\n\nb", "a\r\n\r\nb\r\n", "a\r\rb\r", "\ufeffa\n\nb", " a\t\n \n\u00a0b \n\n\x1a",
		"\xff\xfea\x00\r\x00\n\x00\n\x00b\x00", "\xfe\xff\x00a\x00\n\x00\n\x00b", "a\x00\n\x00\n\x00b\x00", "\x00a\x00\n\x00\n\x00b",
	} {
		if got := scan(small, iotest.OneByteReader(strings.NewReader(contents))); got != "1=a 3=b" {
			t.Errorf("%q: %s", contents, got)
		}
	}
}

func TestLimits(t *testing.T) {
	for contents, want := range map[string]string{
		"12345678\r\n":           "1=12345678",
		"a\n123456789\n":         "f:2: the line is longer than the limit of 8 bytes",
		strings.Repeat("\n", 64): "",
		strings.Repeat("\n", 65): "f: the file is larger than the limit of 64 bytes",
		"ab\x00":                 "f:1: the line holds a NUL byte",
	} {
		if got := scan(small, strings.NewReader(contents)); got != want {
			t.Errorf("%q: %q, want %q", contents, got, want)
		}
	}
}

func TestExact(t *testing.T) {
	if got := scan(Format{MaxBytes: 64, MaxLine: 8, Exact: true}, strings.NewReader("a \r\n\nb")); got != "1=a \r 2= 3=b" {
		t.Errorf("%q", got)
	}
}

func FuzzScan(f *testing.F) {
	f.Add("\xff\xfea\x00\r\x00")
	f.Fuzz(func(t *testing.T, contents string) {
		small.Scan("f", strings.NewReader(contents), func(l Line) error {
			if l.Text == "" || len(l.Text) > small.MaxLine || strings.ContainsAny(l.Text, "\r\n\x00") {
				t.Errorf("line %q", l.Text)
			}
			return nil
		})
	})
}
