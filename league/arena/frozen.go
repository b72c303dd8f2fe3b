package arena

import (
	"errors"
	"os"
	"os/signal"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/pause"
)

// ErrFrozen means that a game had a fault after this process had been stopped
// for a long time, as by Ctrl-Z. A pause is on no bot's clock, but a bot may
// have given up on a referee that was silent for so long.
var ErrFrozen = errors.New("this process was stopped during the game")

// freezeTime is the shortest stop that counts.
const freezeTime = time.Second

// watchForFreeze watches this process until froze is called, which must be
// once. Only a stop that ends with SIGCONT counts, so no load can pass for one.
func watchForFreeze() (froze func() bool) {
	began, continued, stop := time.Now(), make(chan os.Signal, 1), pause.Watch()
	signal.Notify(continued, unix.SIGCONT)
	return func() bool {
		defer stop()
		signal.Stop(continued)
		return len(continued) > 0 && pause.Since(began) > freezeTime
	}
}
