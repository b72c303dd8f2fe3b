// Package hex defines Hex for tournaments.
package hex

import (
	"cmp"
	"fmt"
	"time"

	"agon/game/hex"
	"agon/hub"
	hubhex "agon/hub/hex"
	"agon/internal/settings"
	"agon/league/internal/canvas"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// Name is the game's name.
const Name setup.Name = "hex"

const defaultSize = 11

// Game is the definition.
var Game = gamedef.Define(gamedef.Game{
	Name: Name, Title: "Hex", Seats: 2,
	House:        []gamedef.HouseBot{{Name: "hex-agent", Top: hex.TopLevel}},
	Params:       []gamedef.Param{gamedef.Positive("size", defaultSize, "the board's side")},
	Defaults:     setup.Settings{Clock: settings.Duration(300 * time.Second), Launch: setup.Launch{Args: "{host} {port}"}},
	ClockPerGame: true,
	Referee:      referee,
	Replay:       hex.Replay,
	Draw:         func() canvas.Painter { return canvas.For(draw) },
	Checks:       gamedef.Checks{Clock: 10 * time.Second, Situations: situations, Describe: describePackets},
})

// RefereeSettings returns what the referee is given. Unless threads are set,
// it announces the course's 4, which leaves a runtime room for its own.
func RefereeSettings(s setup.Settings) hubhex.Settings {
	return hubhex.Settings{
		Size:      int(s.Size),
		Seconds:   uint32(time.Duration(s.Clock) / time.Second),
		Threads:   cmp.Or(uint32(s.Threads), hubhex.Defaults().Threads),
		MemoryMiB: cmp.Or(uint32(s.Memory), setup.DefaultMemory),
	}
}

func referee(s setup.Settings, _ gamedef.Deal) (hub.Referee, error) {
	game := RefereeSettings(s)
	if time.Duration(game.Seconds)*time.Second != time.Duration(s.Clock) {
		return nil, fmt.Errorf("a Hex clock is whole seconds for the whole game, not %v", s.Clock)
	}
	return gamedef.Bind(hubhex.Play, game), hex.CheckSize(game.Size)
}
