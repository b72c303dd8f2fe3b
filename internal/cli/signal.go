package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// An Interrupt is the cause of a context that a signal cancelled.
type Interrupt struct {
	Signal unix.Signal
}

func (i Interrupt) Error() string { return "interrupted by " + unix.SignalName(i.Signal) }

// OnSignals returns a context that is cancelled by SIGINT, SIGTERM or one of
// extra. Later signals are swallowed, so that they cannot cut a shutdown
// short, and a closed stdout becomes a write error instead of a SIGPIPE.
func OnSignals(extra ...os.Signal) context.Context {
	// Ignoring SIGPIPE, rather than catching it, would pass to children.
	signal.Notify(make(chan os.Signal, 1), unix.SIGPIPE)
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, append(extra, unix.SIGINT, unix.SIGTERM)...)
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() { cancel(Interrupt{(<-caught).(unix.Signal)}) }()
	return ctx
}

// Interrupted returns the signal that cancelled ctx, if one did.
func Interrupted(ctx context.Context) (Interrupt, bool) {
	return errors.AsType[Interrupt](context.Cause(ctx))
}
