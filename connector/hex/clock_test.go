package hex

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Even if the thinker overruns on every move and the board fills, the reserve
// is still there at the end.
func TestClockLastsForAFullBoard(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		size := rapid.IntRange(1, 40).Draw(rt, "size")
		seconds := rapid.Uint32Range(1, math.MaxUint32).Draw(rt, "seconds")
		c := newClock(seconds)
		for vacant := size * size; vacant > 0; vacant -= 2 {
			think, wait := c.plan(vacant)
			if think < 0 || wait < think {
				rt.Fatalf("think %v, wait %v", think, wait)
			}
			c.charge(wait)
		}
		if c.left < 0 {
			rt.Fatalf("%v over the plan", -c.left)
		}
	})
}

func TestClockIsUsed(t *testing.T) {
	for _, seconds := range []uint32{2, 300} {
		c := newClock(seconds)
		for vacant := 121; vacant > 0; vacant -= 2 {
			think, _ := c.plan(vacant)
			if share := time.Duration(seconds) * time.Second / 200; vacant > 40 && think < share || think < minThink {
				t.Errorf("of %d s, only %v with %d cells vacant", seconds, think, vacant)
			}
			c.charge(think)
		}
	}
}

func TestSearchThreads(t *testing.T) {
	for _, test := range []struct {
		limit      uint32
		cpus, want int
	}{{0, 8, 1}, {1, 8, 1}, {4, 2, 2}, {4, 64, 4}, {12, 64, 1}, {16, 64, 2}, {32, 64, 18}, {math.MaxUint32, 64, 64}} {
		if got := searchThreads(test.limit, test.cpus); got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}
