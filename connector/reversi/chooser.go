package reversi

import (
	"context"

	"agon/connector"
	"agon/game/reversi"
)

// RunGuest is like Run, but plays a guest's moves and no others.
func RunGuest(ctx context.Context, args []string, guest *connector.Guest) error {
	return run(ctx, args, guest)
}

// A chooser answers a question with a legal square, or says why it cannot.
type chooser func(ctx context.Context, q connector.Question, position reversi.Position) (reversi.Square, error)

// ownChooser keeps the deadline, and falls back on an illegal move too.
func ownChooser(thinker *connector.Thinker) chooser {
	return func(ctx context.Context, q connector.Question, position reversi.Position) (reversi.Square, error) {
		reply, _ := thinker.Ask(ctx, q) // whoever cancelled ctx reports why
		if square, err := legalSquare(reply, position); err == nil {
			return square, nil
		}
		return legalSquare(q.Fallback, position)
	}
}

// guestChooser waits for the guest, however long that takes.
func guestChooser(thinker *connector.Thinker, guest *connector.Guest) chooser {
	return func(ctx context.Context, q connector.Question, position reversi.Position) (reversi.Square, error) {
		reply, err := thinker.Insist(ctx, guest, q)
		if err != nil {
			return reversi.Square{}, err
		}
		return legalSquare(reply, position)
	}
}

func legalSquare(reply []byte, position reversi.Position) (reversi.Square, error) {
	square, err := reversi.ParseSquare(string(reply))
	if err != nil {
		return square, err
	}
	return square, position.Play(square)
}
