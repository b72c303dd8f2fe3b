package settings

import "time"

// Effort holds the variables that every searching bot obeys. Embed it in the
// bot's settings.
type Effort struct {
	ThinkTime Duration `envconfig:"AGON_THINK_TIME" desc:"the most time to spend on a move, such as 200ms"`
	Threads   Count    `envconfig:"AGON_THREADS" desc:"the most threads to search with"`
}

// Environ returns the variables that are set, for passing on to our own bots.
func (e Effort) Environ() (env []string) {
	if e.ThinkTime != 0 {
		env = append(env, "AGON_THINK_TIME="+e.ThinkTime.String())
	}
	if e.Threads != 0 {
		env = append(env, "AGON_THREADS="+e.Threads.String())
	}
	return env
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
