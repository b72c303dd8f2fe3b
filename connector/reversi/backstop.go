package reversi

import (
	"context"
	"time"

	"agon/connector"
	"agon/game/reversi"
)

// overtime is how long past its deadline a question is still waited for.
const overtime = 5 * time.Millisecond

// An asker is a connector.Thinker.
type asker interface {
	Ask(context.Context, connector.Question) ([]byte, error)
	Close()
}

// A backstop keeps a question's deadline even while the thinker is being
// replaced. On a busy machine, reaping one process and starting another can
// take longer than a whole move of 100 ms.
type backstop struct {
	idle chan asker // holds the thinker unless a question is using it
}

func newBackstop(thinker asker) backstop {
	b := backstop{make(chan asker, 1)}
	b.idle <- thinker
	return b
}

// ask returns the thinker's move, or else q.Fallback. The caller must cancel
// ctx before it asks again or closes.
func (b backstop) ask(ctx context.Context, q connector.Question) []byte {
	answer := make(chan []byte, 1)
	go func() {
		select {
		case thinker := <-b.idle:
			if move, err := thinker.Ask(ctx, q); err == nil {
				answer <- move
			}
			b.idle <- thinker
		case <-ctx.Done():
		}
	}()
	// The overtime starts when we wake, so that waking late loses no answer.
	for _, wait := range []time.Duration{time.Until(q.AnswerBy), overtime} {
		select {
		case move := <-answer:
			return move
		case <-ctx.Done():
			return q.Fallback
		case <-time.After(wait):
		}
	}
	return q.Fallback
}

// choose is the chooser of our own thinker. It falls back on an illegal move too.
func (b backstop) choose(ctx context.Context, q connector.Question, position reversi.Position) (reversi.Square, error) {
	if square, err := legalSquare(b.ask(ctx, q), position); err == nil {
		return square, nil
	}
	return legalSquare(q.Fallback, position)
}

func (b backstop) close() { (<-b.idle).Close() }
