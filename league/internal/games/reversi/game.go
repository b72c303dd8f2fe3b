// Package reversi defines Reversi for tournaments.
package reversi

import (
	"cmp"
	"fmt"
	"time"

	"agon/game/reversi"
	"agon/hub"
	hubreversi "agon/hub/reversi"
	"agon/internal/settings"
	"agon/league/internal/canvas"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// Name is the game's name.
const Name setup.Name = "reversi"

// How the course started a client, in the years of each protocol.
const (
	args1 = "-g {id}"
	args2 = "-g {id} -p {player}"
)

// Game is the definition.
var Game = gamedef.Define(gamedef.Game{
	Name: Name, Title: "Reversi", Seats: 2,
	Port: reversi.DefaultPort, Hosts: []string{reversi.CourseHost},
	House: []gamedef.HouseBot{{Name: "reversi-client", Top: reversi.TopLevel}},
	Params: []gamedef.Param{
		gamedef.Positive("size", settings.Count(reversi.DefaultSize), "the board's side"),
		gamedef.Count("opening", 0, "start each deal from so many random moves"),
		gamedef.Positive("protocol", 1, "the protocol's version, 1 or 2"),
		gamedef.Duration("pace", settings.Duration(hubreversi.DefaultPace), "the pause between lines that clients cannot take in one read"),
	},
	Defaults: setup.Settings{
		Clock: settings.Duration(hubreversi.DefaultMoveTime),
		Launch: setup.Launch{
			Args:       args1,
			ConfigName: reversi.ConfigName,
			Config:     "hostname = {host}\nportnumber = {port}\ngamekindname = Reversi\n",
		},
	},
	Referee: referee,
	Replay:  reversi.Replay,
	Draw:    func() canvas.Painter { return canvas.For(draw) },
	Checks:  gamedef.Checks{Clock: time.Second, Situations: situations, Advice: otherProtocol},
	Complete: func(s *setup.Settings, given func(string) bool) error {
		if !given("args") {
			*s = withPlayerFlag(*s)
		}
		return nil
	},
	Upgrade: withPlayerFlag,
	Vary: func(s setup.Settings) setup.Settings {
		s.Opening = cmp.Or(s.Opening, min(s.Size-2, 6))
		return s
	},
	GameID: func(s setup.Settings) string {
		const prefix = "agongame"
		return fmt.Sprintf("%s%0*d", prefix, reversi.Protocol(s.Protocol).IDLength()-len(prefix), 1)
	},
	OwnConfig: func(own []byte, at setup.Seating) []byte { return reversi.RedirectConfig(own, at.Host, at.Port) },
})

// withPlayerFlag gives protocol 2 its default command line. Release 0.1.0 used
// that of protocol 1 for both.
func withPlayerFlag(s setup.Settings) setup.Settings {
	if reversi.Protocol(s.Protocol) == reversi.Protocol2 && s.Args == args1 {
		s.Args = args2
	}
	return s
}

func refereeSettings(s setup.Settings) hubreversi.Settings {
	return hubreversi.Settings{
		Size: reversi.Size(s.Size), Protocol: reversi.Protocol(s.Protocol), ProtocolSetting: "--protocol",
		MoveTime: time.Duration(s.Clock), Pace: time.Duration(s.Pace),
	}
}

func referee(s setup.Settings, deal gamedef.Deal) (hub.Referee, error) {
	game := refereeSettings(s)
	if err := cmp.Or(game.Size.Check(), game.Check()); err != nil {
		return nil, err
	}
	return gamedef.Bind(hubreversi.Play, game.WithOpening(int(s.Opening), deal.Seed)), nil
}
