package text

import "testing"

func TestJoinersAreKeptWhereTheyJoin(t *testing.T) {
	for given, want := range map[string]string{
		"بازی\u200cها 👩\u200d🎨":   "بازی\u200cها 👩\u200d🎨",
		"a\u200db":                "a\uFFFDb",
		"\u200dé\u202e\u200d\x1b": "\uFFFDé\uFFFD\uFFFD\uFFFD",
	} {
		if line, block := Line(given), Block(given+"\t\n"); line != want || block != want+"\t\n" {
			t.Errorf("%q became %q and %q", given, line, block)
		}
	}
}
