package connector

import (
	"context"
	"errors"
	"fmt"
	"time"

	"agon/ipc"
)

type started struct {
	link *ipc.Link
	err  error
}

// Start runs this executable again as a thinker, so its main must begin with
// thinker.Takeover. The caller must Close the result.
func Start(options Options) (*Thinker, error) {
	first := options.spawn()
	if first.err != nil {
		return nil, first.err
	}
	return &Thinker{options: options, link: first.link}, nil
}

func (o Options) spawn() started {
	link, err := ipc.Spawn(o.Setup, o.MaxPosition, max(1, o.Threads))
	if err != nil {
		err = fmt.Errorf("cannot start the thinker: %w", err)
	}
	return started{link, err}
}

// replace returns at once: on a busy machine, reaping one process and starting
// another can take longer than a whole move.
func (t *Thinker) replace(cause error) {
	old, starting := t.link, make(chan started, 1)
	t.link, t.starting, t.busySince = nil, starting, time.Time{}
	go func() {
		if old != nil {
			old.Close()
		}
		starting <- t.options.spawn()
	}()
	if t.options.Replaced != nil {
		t.options.Replaced(cause)
	}
}

// awaitStart waits for a replacement, if one is on its way. At the deadline it
// returns ipc.ErrSilent.
func (t *Thinker) awaitStart(ctx context.Context, deadline time.Time) error {
	if t.link != nil {
		return nil
	}
	if t.starting == nil {
		return errors.New("there is no thinker")
	}
	select {
	case next := <-t.starting:
		t.link, t.starting = next.link, nil
		return next.err
	case <-time.After(time.Until(deadline)):
		return ipc.ErrSilent
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Close ends the thinker process.
func (t *Thinker) Close() {
	if t.starting != nil {
		t.link, t.starting = (<-t.starting).link, nil
	}
	if t.link != nil {
		t.link.Close()
		t.link = nil
	}
}

// Report returns an Options.Replaced that tells the user through note.
func Report(note func(string)) func(cause error) {
	return func(cause error) { note(cause.Error() + "; replacing it") }
}
