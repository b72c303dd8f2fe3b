package level

import "testing"

func TestParse(t *testing.T) {
	for _, bad := range []string{"", "6", "-1", "+1", "1.0", " 1", "256", "x"} {
		if got, err := Parse(bad, 5); err == nil {
			t.Errorf("%q is level %d", bad, got)
		}
	}
	if got, err := Parse("5", 5); got != 5 || err != nil {
		t.Errorf("got %d, %v", got, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("3")
	f.Fuzz(func(t *testing.T, s string) {
		if got, err := Parse(s, 5); err == nil && (got < 0 || got > 5) {
			t.Errorf("%q is level %d", s, got)
		}
	})
}
