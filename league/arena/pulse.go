package arena

import (
	"errors"
	"time"
)

// ErrFrozen means that a game had a fault while this process was not running,
// as after Ctrl-Z or on a paused machine. The referee's clock runs on
// meanwhile, so the fault may be no bot's doing.
var ErrFrozen = errors.New("this process was stopped during the game")

const (
	pulseTime = 100 * time.Millisecond
	// freezeTime is the shortest gap in the pulse that counts as a freeze.
	freezeTime = time.Second
)

// takePulse watches this process until froze is called, which must be once.
func takePulse() (froze func() bool) {
	stop, longest, last := make(chan struct{}), make(chan time.Duration), time.Now()
	go func() {
		ticker := time.NewTicker(pulseTime)
		defer ticker.Stop()
		for gap := time.Duration(0); ; {
			select {
			case <-ticker.C:
				gap, last = max(gap, time.Since(last)), time.Now()
			case <-stop:
				longest <- max(gap, time.Since(last))
				return
			}
		}
	}()
	return func() bool {
		close(stop)
		return <-longest > freezeTime
	}
}
