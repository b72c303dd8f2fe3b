// Package dice is the thinker that plays the three-player equilibrium of Dice.
package dice

import (
	_ "embed"

	"agon/game/dice"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/dice/solver"
	"agon/thinker/dice/table"
)

//go:generate go run ./gentable equilibrium.zip

//go:embed equilibrium.zip
var equilibrium []byte

// Start is for thinker.Takeover. A position is an encoded dice.View, and a move is
// the text of dice.Roll or dice.Save.
func Start(thinker.Setup) (thinker.Func, error) {
	player, _, err := level.Load(dice.TopLevel)
	if err != nil {
		return nil, err
	}
	return atLevel(player)
}

// simpleHold is where level 1 saves: the rule of thumb from the one-die game.
const simpleHold = 20

// atLevel tosses a coin after each throw at level 0, holds at simpleHold at
// level 1, and plays the equilibrium at the top.
func atLevel(player level.Player) (thinker.Func, error) {
	thresholds, err := table.Open(equilibrium)
	if err != nil {
		return nil, err
	}
	return func(request thinker.Request) ([]byte, error) {
		view, err := dice.DecodeView(request.Position)
		if err != nil {
			return nil, err
		}
		switch player.Level {
		case 0:
			return []byte(view.HoldAt(max(1, view.Unsaved+player.Random(request.Position).IntN(2)))), nil
		case 1:
			return []byte(view.HoldAt(simpleHold)), nil
		}
		needs := solver.Needs{dice.Goal - view.Own, dice.Goal - view.Next, dice.Goal - view.Previous}
		threshold, err := thresholds.Threshold(needs)
		if err != nil {
			return nil, err
		}
		return []byte(view.HoldAt(threshold)), nil
	}, nil
}
