package hex

import (
	"strings"
	"testing"

	"agon/game/hex"
)

func FuzzOpening(f *testing.F) {
	for _, seed := range []string{"1,2 swap 0,0", " 0,0\t0,0", "swap", "9,9", "1;2", strings.Repeat("1,1 ", 2000)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		var o opening
		position, _ := hex.NewPosition(3)
		if o.Set(s) != nil || o.check(position) != nil {
			return
		}
		for move, ok := o.next(position); ok; move, ok = o.next(position) {
			if err := position.Play(move); err != nil {
				t.Fatalf("%q passed the check: %v", s, err)
			}
		}
		if got, want := len(position.Moves()), len(strings.Fields(s)); got != want {
			t.Errorf("%q gave %d moves, want %d", s, got, want)
		}
	})
}
