package reversi

import (
	"time"

	"agon/internal/settings"
)

const (
	// A tenth of the move time, within these bounds, is kept back for the
	// delays of a busy machine.
	minReserve = 45 * time.Millisecond
	maxReserve = 300 * time.Millisecond
	// minAnswer is spent even when the reserve is gone: it buys a sensible move.
	minAnswer = 4 * time.Millisecond
	// These bound the time from the thinker's deadline to the connector's.
	minHandOver = 2 * time.Millisecond
	maxHandOver = 50 * time.Millisecond
)

// A clock shares out a move's time.
type clock struct {
	effort  settings.Effort
	latency time.Duration // the longest recent round trip
}

// observe takes in one round trip. A slow one counts at once and fades slowly.
func (c *clock) observe(roundTrip time.Duration) {
	c.latency = max(roundTrip, c.latency-c.latency/8)
}

// allow returns how long the thinker may search and how long we may wait for
// it, when spent has passed since a MOVE line with this limit arrived. The
// server's clock also ran while that line travelled, and runs while ours does.
func (c *clock) allow(limit, spent time.Duration) (think, answer time.Duration) {
	reserve := min(max(limit/10, minReserve), maxReserve) + c.latency + c.latency/2
	answer = max(limit-spent-reserve, minAnswer)
	think = c.effort.CapTime(answer - minHandOver)
	return think, min(answer, think+maxHandOver)
}
