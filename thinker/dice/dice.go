// Package dice is the thinker that plays the three-player equilibrium of Dice.
package dice

import (
	_ "embed"

	"agon/game/dice"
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
	thresholds, err := table.Open(equilibrium)
	if err != nil {
		return nil, err
	}
	return func(request thinker.Request) ([]byte, error) {
		view, err := dice.DecodeView(request.Position)
		if err != nil {
			return nil, err
		}
		needs := solver.Needs{dice.Goal - view.Own, dice.Goal - view.Next, dice.Goal - view.Previous}
		threshold, err := thresholds.Threshold(needs)
		if err != nil {
			return nil, err
		}
		return []byte(view.HoldAt(threshold)), nil
	}, nil
}
