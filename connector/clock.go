package connector

import (
	"cmp"
	"time"

	"agon/internal/settings"
)

// A Clock tells a bot the time for a move, in the games whose protocol does
// not. Embed it in the bot's settings.
type Clock struct {
	MoveTime settings.Duration `envconfig:"AGON_MOVE_TIME" desc:"the time that the referee allows for a move"`
}

// Patience returns how long to wait for the thinker: half of the move time, or
// of the usual one if none is set. The other half is for the network and for a
// busy machine.
func (c Clock) Patience(usual time.Duration) time.Duration {
	return cmp.Or(time.Duration(c.MoveTime), usual) / 2
}
