// Package board draws the positions of a built-in game's record as SVG.
package board

import (
	"context"
	"fmt"
	"slices"

	"agon/game"
	"agon/league/catalog"
	"agon/league/internal/canvas"
)

// PartSteps is the most steps in one Reel. A longer game comes in parts.
const PartSteps = canvas.PartSteps

type (
	// A Key names a piece. Those that begin with "^" are marks, which lie on top.
	Key = canvas.Key
	// A Piece is a part of a picture that can change.
	Piece = canvas.Piece
	// A Frame is one step.
	Frame = canvas.Frame
	// A Reel is one part of a replay.
	Reel = canvas.Reel
)

// Draw calls visit with each part of a game from the given one on, until that
// returns false. Each part begins with the step at which the one before ends.
// Names are the players', in seat order.
func Draw(ctx context.Context, replay game.Replayer, record game.Record, names []string, part int, visit func(Reel) bool) error {
	var painters []canvas.Painter
	for _, g := range catalog.Games {
		painters = append(painters, g.Draw())
	}
	whichever := func(c *canvas.Canvas, position fmt.Stringer) bool {
		return slices.ContainsFunc(painters, func(paint canvas.Painter) bool { return paint(c, position) })
	}
	return canvas.Draw(ctx, replay, whichever, record, names, part, visit)
}
