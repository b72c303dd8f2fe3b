// Package connector is the process of a bot that speaks to the referee. It
// owns the clock and a thinker process, which it replaces when that dies or
// hangs. Each game's protocol is in a package below this one.
package connector

import (
	"context"
	"errors"
	"fmt"
	"time"

	"agon/ipc"
)

const (
	// checkEvery is how often a silent thinker is checked for having been
	// stopped, and the context for having been cancelled.
	checkEvery = 10 * time.Millisecond
	// lastLook lets a connector that wakes past its deadline collect a reply
	// that is already there.
	lastLook = 200 * time.Microsecond
	// maxReplacements bounds the thinkers that one position may use up.
	maxReplacements = 5
)

// Options configure a Thinker.
type Options struct {
	Setup       []byte // what every thinker is given at its start
	MaxPosition int    // bytes
	Threads     int    // the thinker's GOMAXPROCS; 0 means 1
	// Replaced, if set, hears why a thinker had to be replaced.
	Replaced func(cause error)
}

// A Thinker is a supervised thinker process, for use by one goroutine.
type Thinker struct {
	options Options
	link    *ipc.Link // nil after a failure, until the next is needed
	owed    ipc.Ticket
}

// A Question is one position to move in.
type Question struct {
	Position   []byte
	ThinkUntil time.Time // the thinker's deadline
	AnswerBy   time.Time // Ask's deadline, somewhat later
	Fallback   []byte    // a legal move, for when no thinker offers one
}

// Start runs this executable again as a thinker, so its main must begin with
// thinker.Takeover. The caller must Close the result.
func Start(options Options) (*Thinker, error) {
	t := &Thinker{options: options}
	if err := t.spawn(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Thinker) spawn() (err error) {
	if t.link, err = ipc.Spawn(t.options.Setup, t.options.MaxPosition, max(1, t.options.Threads)); err != nil {
		return fmt.Errorf("cannot start the thinker: %w", err)
	}
	return nil
}

// Close ends the thinker process.
func (t *Thinker) Close() {
	if t.link != nil {
		t.link.Close()
		t.link, t.owed = nil, 0
	}
}

func (t *Thinker) discard(cause error) {
	t.Close()
	if t.options.Replaced != nil {
		t.options.Replaced(cause)
	}
}

// Ask returns a move by q.AnswerBy: the thinker's answer, else its best move
// so far, else q.Fallback. It fails only if ctx is cancelled or the position
// is larger than Options.MaxPosition.
func (t *Thinker) Ask(ctx context.Context, q Question) ([]byte, error) {
	start := time.Now()
	t.collectOwed(ctx, start.Add(q.AnswerBy.Sub(start)/4))
	halfway := start.Add(q.ThinkUntil.Sub(start) / 2)

	var best []byte
	for range maxReplacements + 1 {
		if t.link == nil {
			if err := t.spawn(); err != nil {
				t.discard(err)
				break
			}
		}
		var err error
		if t.owed, err = t.link.Post(q.Position, q.ThinkUntil); err != nil {
			return nil, err
		}
		err = t.await(ctx, q.AnswerBy, &best)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil || errors.Is(err, ipc.ErrSilent) {
			break
		}
		t.discard(err)
		if best != nil && time.Now().After(halfway) {
			break // a new thinker would get less far than this one did
		}
	}
	if best == nil {
		return q.Fallback, nil
	}
	return best, nil
}

// collectOwed gives a thinker that overran the last question until the
// deadline to finish it. One that cannot has hung.
func (t *Thinker) collectOwed(ctx context.Context, deadline time.Time) {
	if t.owed == 0 {
		return
	}
	var late []byte
	if err := t.await(ctx, deadline, &late); err != nil && ctx.Err() == nil {
		t.discard(err)
	}
}

// await keeps best up to date until the owed request has its final reply.
func (t *Thinker) await(ctx context.Context, deadline time.Time, best *[]byte) error {
	for ctx.Err() == nil {
		left := time.Until(deadline)
		reply, err := t.link.Receive(time.Now().Add(min(checkEvery, max(left, lastLook))))
		switch {
		case errors.Is(err, ipc.ErrSilent) && left > 0:
		case err != nil:
			return err
		case reply.Ticket == t.owed:
			*best = reply.Move
			if reply.Final {
				t.owed = 0
				return nil
			}
			if left < -checkEvery {
				return ipc.ErrSilent // it publishes, but does not finish
			}
		}
	}
	return ctx.Err()
}
