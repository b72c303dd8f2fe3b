package dice

import (
	"context"
	"time"

	"agon/connector"
	"agon/game/dice"
)

const (
	// usualMoveTime is the course's limit.
	usualMoveTime = 2 * time.Second
	// fallbackHold is the total at which to save when no thinker answers.
	fallbackHold = 35
)

// ask returns the Decider that consults a thinker process.
func ask(thinker *connector.Thinker, answerTime time.Duration) Decider {
	return func(ctx context.Context, view dice.View) (dice.Verb, error) {
		now := time.Now()
		move, err := thinker.Ask(ctx, connector.Question{
			Position:   view.Encode(),
			ThinkUntil: now.Add(answerTime / 2),
			AnswerBy:   now.Add(answerTime),
			Fallback:   []byte(view.HoldAt(fallbackHold)),
		})
		return dice.Verb(move), err
	}
}
