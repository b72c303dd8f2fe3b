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
	// hangTime is how long a thinker that misses a deadline must have been
	// busy to count as hung. Below it, a slow machine is the likelier cause,
	// and a replacement would be slower still.
	hangTime = 500 * time.Millisecond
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
	// link is nil while the thinker is being replaced, and starting then
	// brings the new one.
	link     *ipc.Link
	starting chan started
	// busySince is when the thinker last had nothing to do, unless it has
	// nothing now.
	busySince time.Time
}

// A Question is one position to move in.
type Question struct {
	Position   []byte
	ThinkUntil time.Time // the thinker's deadline
	AnswerBy   time.Time // Ask's deadline, somewhat later
	Fallback   []byte    // a legal move, for when no thinker offers one
}

// Ask returns a move by q.AnswerBy: the thinker's answer, else its best move
// so far, else q.Fallback. It fails only if ctx is cancelled or the position
// is larger than Options.MaxPosition.
func (t *Thinker) Ask(ctx context.Context, q Question) ([]byte, error) {
	if len(q.Position) > t.options.MaxPosition {
		return nil, fmt.Errorf("a position of %d bytes is over the limit of %d", len(q.Position), t.options.MaxPosition)
	}
	halfway := time.Now().Add(time.Until(q.ThinkUntil) / 2)
	var best []byte
	for range maxReplacements + 1 {
		err := t.askOnce(ctx, q, &best)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		silent := errors.Is(err, ipc.ErrSilent)
		if err == nil || silent && (t.link == nil || time.Since(t.busySince) < hangTime) {
			break
		}
		t.replace(err)
		if silent || best != nil && time.Now().After(halfway) {
			break // a new thinker would get less far than this one did
		}
	}
	if best == nil {
		return q.Fallback, nil
	}
	return best, nil
}

// askOnce puts the question to one thinker, and keeps best up to date until
// the final reply comes. At q.AnswerBy it returns ipc.ErrSilent.
func (t *Thinker) askOnce(ctx context.Context, q Question, best *[]byte) error {
	if err := t.awaitStart(ctx, q.AnswerBy); err != nil {
		return err
	}
	ticket, err := t.link.Post(q.Position, q.ThinkUntil)
	if err != nil {
		return err
	}
	if t.busySince.IsZero() {
		t.busySince = time.Now()
	}
	for ctx.Err() == nil {
		left := time.Until(q.AnswerBy)
		reply, err := t.link.Receive(time.Now().Add(min(checkEvery, max(left, lastLook))))
		switch {
		case errors.Is(err, ipc.ErrSilent) && left > 0:
		case err != nil:
			return err
		case reply.Ticket == ticket && reply.Final:
			*best, t.busySince = reply.Move, time.Time{}
			return nil
		case reply.Ticket == ticket:
			*best = reply.Move
		case reply.Final: // too late for its own question, but it has not hung
			t.busySince = time.Now()
		}
		if left < -checkEvery {
			return ipc.ErrSilent
		}
	}
	return ctx.Err()
}
