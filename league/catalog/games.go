package catalog

import (
	hubhex "agon/hub/hex"
	"agon/league/internal/games/austerity"
	"agon/league/internal/games/csrobots"
	"agon/league/internal/games/dice"
	"agon/league/internal/games/hex"
	"agon/league/internal/games/reversi"
)

// Games lists every built-in game.
var Games = []Game{austerity.Game, reversi.Game, hex.Game, dice.Game, csrobots.Game}

// The names of the first five games. A new game needs no constant.
const (
	Austerity = austerity.Name
	Reversi   = reversi.Name
	Hex       = hex.Name
	Dice      = dice.Name
	CSRobots  = csrobots.Name
)

// HexSettings returns what the Hex referee is given.
func HexSettings(s Settings) hubhex.Settings { return hex.RefereeSettings(s) }
