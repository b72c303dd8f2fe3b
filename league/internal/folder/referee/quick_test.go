package referee

import (
	"reflect"
	"testing"
	"unicode/utf8"
)

var usualLines = []string{`{"ask": {"0": "e4"}}`, `{"send":{"1":"a\n\"b\" \u00e9 \\","0":null}}`, `{"ask": {"0": "", "0": "é"}}`}

func TestUsualLinesAreParsedQuickly(t *testing.T) {
	for _, line := range usualLines {
		if _, ok := parseQuickly(line); !ok {
			t.Error(line)
		}
	}
}

func FuzzBothParsersAgree(f *testing.F) {
	for _, line := range append(usualLines, `{"ask": {"0": "a",}}`, `{"ask": {"0": "\x"}}`, "{\"ask\": {\"0\": \"\t\"}}", `{"ask": {"0": nullx}}`, `{"ask": {"0": "a"}}}`) {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		quick, ok := parseQuickly(line)
		if !ok || !utf8.ValidString(line) {
			return
		}
		if full, err := decode(line); err != nil || !reflect.DeepEqual(quick, full) {
			t.Errorf("%q: %+v, but in full %+v, %v", line, quick, full, err)
		}
	})
}
