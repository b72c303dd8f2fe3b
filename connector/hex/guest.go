package hex

import (
	"context"
	"fmt"
	"time"

	"agon/connector"
	"agon/game/hex"
)

// RunGuest plays one game with a guest's moves, and no others but those of
// AGON_HEX_OPENING. It takes hex-agent's arguments, and returns nil whoever wins.
func RunGuest(ctx context.Context, args []string, guest *connector.Guest) error {
	return run(ctx, args, guest)
}

// askGuest is choose for a guest.
func (a *agent) askGuest(ctx context.Context, began time.Time) (hex.Move, error) {
	think, _ := a.clock.plan(a.position.Vacant())
	answer, err := a.thinker.Insist(ctx, a.guest, connector.Question{
		Position:   a.position.Encode(),
		ThinkUntil: began.Add(a.effort.CapTime(think)),
	})
	if err != nil {
		return hex.Move{}, err
	}
	move, legal := a.decode(answer)
	if !legal {
		return move, fmt.Errorf("the thinker's answer %.32q is no legal move", answer)
	}
	return move, nil
}
