package hex

import "time"

const (
	// transit is charged for each move beyond what the connector can measure: the
	// server's clock also runs while packets travel and processes wake.
	transit = 500 * time.Microsecond
	// A share of the clock, up to maxReserve, is never planned with. It covers
	// the stalls of a busy machine.
	reserveShare = 5
	maxReserve   = 3 * time.Second
	// minThink is the least time for which it pays to ask the thinker.
	minThink = time.Millisecond
	// minGrace is the least time that the thinker may overrun its deadline by.
	minGrace = 100 * time.Millisecond
)

// clock follows the agent's time on the server.
type clock struct {
	left time.Duration // not counting the reserve
}

func newClock(seconds uint32) clock {
	total := time.Duration(seconds) * time.Second
	return clock{total - min(total/reserveShare, maxReserve)}
}

// plan returns the time to think about a move with so many cells vacant, and the
// time after which to stop waiting for the thinker. It expects the game to fill
// two thirds of those cells, but leaves time to fill them all.
func (c clock) plan(vacant int) (think, wait time.Duration) {
	spare := max(0, c.left-time.Duration(vacant/2+1)*transit)
	think = spare / time.Duration(vacant/3+3)
	return think, min(think+max(think/4, minGrace), spare/2)
}

// charge takes a move's measured time off the clock.
func (c *clock) charge(spent time.Duration) { c.left -= spent + transit }
