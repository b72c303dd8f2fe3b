package connector

import (
	"context"
	"fmt"
	"time"
)

// A Guest is a thinker that speaks for somebody else's engine. The game must
// show that engine's strength, so the connector never moves in its place: it
// waits as long as the referee does, and leaves the game if the guest fails.
type Guest struct {
	Setup []byte // replaces the game's own
	// Open turns the thinker's reply into a move, or says why there is none.
	Open func(reply []byte) (move []byte, err error)
}

// Insist is Ask for a guest: it ignores q.AnswerBy and q.Fallback, and waits
// for the final reply until ctx is cancelled. It replaces the thinker once.
func (t *Thinker) Insist(ctx context.Context, guest *Guest, q Question) ([]byte, error) {
	q.AnswerBy = time.Now().AddDate(100, 0, 0)
	var reply []byte
	err := t.askOnce(ctx, q, &reply)
	if err != nil && ctx.Err() == nil {
		t.replace(err)
		err = t.askOnce(ctx, q, &reply)
	}
	if err != nil {
		return nil, fmt.Errorf("no move: %w", err)
	}
	return guest.Open(reply)
}
