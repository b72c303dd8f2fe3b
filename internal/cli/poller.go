package cli

import (
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/hint"
)

// startPoller makes the Go runtime open its poller's two descriptors now. Left
// to do so at first use, it crashes if we have taken the last ones by then.
func startPoller() error {
	var probe [2]int
	if err := unix.Pipe2(probe[:], unix.O_CLOEXEC); err != nil {
		return hint.With(fmt.Errorf("cannot start: %w", err), "raise the limit on open files (ulimit -n)")
	}
	unix.Close(probe[0])
	unix.Close(probe[1])
	time.AfterFunc(time.Hour, func() {}).Stop() // a timer needs the poller
	return nil
}
