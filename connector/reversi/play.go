package reversi

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"agon/connector"
	"agon/game/reversi"
)

// during is the source of the game's lines. It answers every WAIT itself, and
// is patient for longer by the time that we may spend thinking.
func (c *client) during(what string, thinking time.Duration) reversi.LineSource {
	patience := c.patience
	if patience != 0 {
		patience += thinking
	}
	next := c.lines(what, patience)
	return func() (string, error) {
		for {
			line, err := next()
			if err != nil || line != reversi.LineWait {
				return line, err
			}
			if err := c.send(reversi.LineOKWait); err != nil {
				return "", err
			}
		}
	}
}

func (c *client) play(ctx context.Context) error {
	for {
		line, err := c.during("our turn", 0)()
		if err != nil {
			return err
		}
		if reversi.BeginsEnding(line) {
			return c.finish(line)
		}
		asked := time.Now()
		limit, err := reversi.ParseMove(line)
		if err != nil {
			return err
		}
		if err := c.move(ctx, asked, limit); err != nil {
			return err
		}
	}
}

// move runs from the board after a MOVE line to MOVEOK.
func (c *client) move(ctx context.Context, asked time.Time, limit time.Duration) error {
	board, err := reversi.ReadField(c.during("the board", 0))
	if err != nil {
		return err
	}
	c.screen.printf("\n%v", board)
	if err := c.roundTrip(reversi.LineThinking, c.during("OKTHINK", 0)).Expect(reversi.LineOKThink); err != nil {
		return err
	}

	// Listening goes on during the search, which a refusal or a hang-up ends.
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	accepted := make(chan error, 1)
	go func() {
		err := c.during("MOVEOK", limit).Expect(reversi.LineMoveOK)
		if err != nil {
			abandon()
		}
		accepted <- err
	}()
	square, err := c.choose(ctx, reversi.Position{Board: board, ToMove: c.color}, asked, limit)
	if ctx.Err() != nil {
		return cmp.Or(<-accepted, ctx.Err())
	}
	if err != nil {
		return err
	}
	if err := c.send(reversi.PlayLine(square)); err != nil {
		return err
	}
	c.screen.printf("%v plays %v\n", c.color, square)
	return <-accepted
}

// choose returns a legal move in time, whatever our own thinker does.
func (c *client) choose(ctx context.Context, position reversi.Position, asked time.Time, limit time.Duration) (reversi.Square, error) {
	legal := position.Moves()
	if len(legal) == 0 {
		return reversi.Square{}, fmt.Errorf("the server asks for a move, but %v has none", c.color)
	}
	now := time.Now()
	think, answer := c.clock.allow(limit, now.Sub(asked))
	encoded, _ := position.MarshalBinary()
	return c.thinker(ctx, connector.Question{
		Position:   encoded,
		ThinkUntil: now.Add(think),
		AnswerBy:   now.Add(answer),
		Fallback:   []byte(legal[0].String()),
	}, position)
}

func (c *client) finish(first string) error {
	ending, err := reversi.ReadEnding(c.protocol, first, c.during("the end of the game", 0))
	if err != nil {
		return err
	}
	outcome := "nobody wins"
	if winner, decided := ending.Verdict.Winner(); decided && winner == c.color {
		outcome = "you win"
	} else if decided {
		outcome = "you lose"
	}
	c.screen.printf("\n%vGame over. %v: %s.\n", ending.Board, ending.Verdict, outcome)
	return nil
}
