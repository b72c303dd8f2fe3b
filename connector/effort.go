package connector

import (
	"time"

	"agon/internal/settings"
)

// Effort holds the variables that every searching bot obeys. Embed it in the
// bot's settings.
type Effort struct {
	ThinkTime settings.Duration `envconfig:"AGON_THINK_TIME" desc:"the most time to spend on a move, such as 200ms"`
	Threads   settings.Count    `envconfig:"AGON_THREADS" desc:"the most threads to search with"`
}

// CapTime shortens the time that the clock allows to AGON_THINK_TIME.
func (e Effort) CapTime(allowed time.Duration) time.Duration {
	if e.ThinkTime == 0 {
		return allowed
	}
	return min(allowed, time.Duration(e.ThinkTime))
}

// CapThreads lowers the threads that the game allows to AGON_THREADS.
func (e Effort) CapThreads(allowed int) int {
	if e.Threads == 0 {
		return allowed
	}
	return min(allowed, int(e.Threads))
}
