package table

import (
	"bytes"
	"testing"

	"agon/thinker/dice/solver"
)

const goal = 5

func digits(n solver.Needs) int { return 36*n[0] + 6*n[1] + n[2] }

func packed(t testing.TB) []byte {
	var out bytes.Buffer
	if err := Write(&out, goal, digits); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestRoundTrip(t *testing.T) {
	table, err := Open(packed(t))
	if err != nil {
		t.Fatal(err)
	}
	for i := range goal * goal * goal {
		needs := solver.Needs{i/goal/goal + 1, i/goal%goal + 1, i%goal + 1}
		if got, err := table.Threshold(needs); got != digits(needs) || err != nil {
			t.Errorf("Threshold(%v) = %d, %v; want %d", needs, got, err, digits(needs))
		}
	}
	for _, needs := range []solver.Needs{{0, 1, 1}, {1, goal + 1, 1}, {1, 1, -1}} {
		if _, err := table.Threshold(needs); err == nil {
			t.Errorf("Threshold(%v) succeeded", needs)
		}
	}
}

// FuzzOpen checks that a damaged table gives an error and never a crash.
func FuzzOpen(f *testing.F) {
	f.Add(packed(f))
	f.Add([]byte("PK"))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Open(data)
		if err != nil {
			return
		}
		if got, err := table.Threshold(solver.Needs{2, 2, 2}); err != nil && got != 0 {
			t.Errorf("threshold %d came with the error %v", got, err)
		}
	})
}
