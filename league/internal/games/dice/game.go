// Package dice defines Dice for tournaments.
package dice

import (
	"cmp"
	"fmt"
	"time"

	"agon/game/dice"
	"agon/hub"
	hubdice "agon/hub/dice"
	"agon/internal/settings"
	"agon/league/internal/canvas"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// Name is the game's name.
const Name setup.Name = "dice"

// Game is the definition.
var Game = gamedef.Define(gamedef.Game{
	Name: Name, Title: "Dice", Seats: dice.Players,
	Port: dice.DefaultPort, Hosts: []string{"sysprog-dicer.tilab.tuwien.ac.at"},
	House:    []gamedef.HouseBot{{Name: "dicebot", Top: dice.TopLevel}},
	Params:   []gamedef.Param{gamedef.Positive("points", dice.Goal, "the score that wins")},
	Defaults: setup.Settings{Clock: settings.Duration(hubdice.DefaultMoveTime), Launch: setup.Launch{Args: "-n {name} -p {port} {host}"}},
	Referee:  referee,
	Replay:   dice.Replay,
	Draw:     func() canvas.Painter { return canvas.For(draw) },
	Checks:   gamedef.Checks{Situations: situations},
	Upgrade: func(s setup.Settings) setup.Settings {
		s.Points = settings.Count(goal(s))
		return s
	},
	HouseEnv: func(s setup.Settings) []string { return []string{fmt.Sprint("AGON_DICEBOT_POINTS=", goal(s))} },
})

// goal allows for release 0.1.0, which stored none.
func goal(s setup.Settings) int { return cmp.Or(int(s.Points), dice.Goal) }

func referee(s setup.Settings, deal gamedef.Deal) (hub.Referee, error) {
	if err := dice.CheckGoal(goal(s)); err != nil {
		return nil, fmt.Errorf("--points: %w", err)
	}
	return gamedef.Bind(hubdice.Play, hubdice.Settings{Seed: deal.Seed, MoveTime: time.Duration(s.Clock), Goal: goal(s)}), nil
}
