package reversi

import (
	"context"
	"testing"
	"time"

	"agon/connector"
	"agon/internal/testkit"
)

// A stuck thinker echoes the position, but only once it has been freed.
type stuck chan struct{}

func (s stuck) Ask(_ context.Context, q connector.Question) ([]byte, error) {
	<-s
	return q.Position, nil
}

func (stuck) Close() {}

func TestSlowReplacementCostsNoMove(t *testing.T) {
	thinker := make(stuck)
	b := newBackstop(thinker)
	defer b.close()
	expect := func(position string, limit time.Duration, want string) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		q := connector.Question{Position: []byte(position), AnswerBy: time.Now().Add(limit), Fallback: []byte("fallback")}
		if got := string(b.ask(ctx, q)); got != want {
			t.Errorf("the %s question got %q, want %q", position, got, want)
		}
	}
	expect("first", ms, "fallback")
	expect("second", ms, "fallback")
	close(thinker)
	expect("third", testkit.Patience, "third")
}
