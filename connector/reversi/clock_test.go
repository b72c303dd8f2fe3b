package reversi

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"agon/internal/settings"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

const ms = time.Millisecond

func TestMoveArrivesInsideTheLimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := time.Duration(rapid.IntRange(100, 60_000).Draw(t, "limit")) * ms
		latency := limit * time.Duration(rapid.IntRange(0, 40).Draw(t, "latency, in percent")) / 100
		var c clock
		c.observe(latency)
		// One round trip goes on THINKING, and another on MOVE and PLAY.
		think, answer := c.allow(limit, latency)
		if think <= 0 || answer <= think || 2*latency+answer > limit-10*ms {
			t.Fatalf("%v to think and %v to answer", think, answer)
		}
	})
}

func TestAllowances(t *testing.T) {
	capped := settings.Effort{ThinkTime: settings.Duration(200 * ms)}
	for _, c := range []struct {
		clock                       clock
		limit, spent, think, answer time.Duration
	}{
		{clock{}, 100 * ms, 0, 53 * ms, 55 * ms},
		{clock{}, 3000 * ms, 0, 2698 * ms, 2700 * ms},
		{clock{latency: 200 * ms}, 3000 * ms, 200 * ms, 2198 * ms, 2200 * ms},
		{clock{effort: capped}, 3000 * ms, 0, 200 * ms, 250 * ms},
		{clock{effort: capped}, 100 * ms, 0, 53 * ms, 55 * ms},
	} {
		if think, answer := c.clock.allow(c.limit, c.spent); think != c.think || answer != c.answer {
			t.Errorf("%+v: got %v and %v", c, think, answer)
		}
	}
}

func TestOneSlowRoundTripFades(t *testing.T) {
	var c clock
	c.observe(80 * ms)
	if c.observe(ms); c.latency != 70*ms {
		t.Errorf("after one quick round trip the latency is %v", c.latency)
	}
	for range 40 {
		c.observe(ms)
	}
	if c.latency != ms {
		t.Errorf("after many the latency is %v", c.latency)
	}
}
