package text

import "testing"

func TestCell(t *testing.T) {
	for s, want := range map[string]string{
		"": "", "./a-b": "./a-b", "=1+1": "'=1+1", " @x": "' @x", "-1": "'-1", "+1": "'+1", "\t=1": "\uFFFD=1",
	} {
		if got := Cell(s); got != want {
			t.Errorf("Cell(%q) = %q, want %q", s, got, want)
		}
	}
}
