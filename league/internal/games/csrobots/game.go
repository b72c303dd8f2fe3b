// Package csrobots defines CSRobots for tournaments.
package csrobots

import (
	"errors"
	"fmt"
	"time"

	"agon/game/csrobots"
	"agon/hub"
	hubcsrobots "agon/hub/csrobots"
	"agon/internal/settings"
	"agon/league/internal/canvas"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// Name is the game's name.
const Name setup.Name = "csrobots"

const seats = 2

// Game is the definition.
var Game = gamedef.Define(gamedef.Game{
	Name: Name, Title: "CSRobots", Seats: seats, Port: 7919,
	House: []gamedef.HouseBot{
		{Name: "csrobots-player", Top: csrobots.TopLevel},
		{Name: "smart", Program: "csrobots-player", Args: []string{"-strategy", "smart"}},
		{Name: "dumb", Program: "csrobots-player", Args: []string{"-strategy", "dumb"}},
	},
	Params: []gamedef.Param{
		gamedef.File("map", "the map, beside its .items (default: a new map each deal)", loadMap),
		gamedef.Positive("size", 32, "the board's side"),
	},
	Defaults: setup.Settings{Clock: settings.Duration(5 * time.Second), Launch: setup.Launch{Args: "-address {host} -port {port}"}},
	Referee:  referee,
	Replay:   csrobots.Replay,
	Draw:     func() canvas.Painter { return canvas.For(new(painter).draw) },
	Checks:   gamedef.Checks{Situations: situations},
	Complete: func(s *setup.Settings, given func(string) bool) error {
		if s.Map != "" && given("size") {
			return errors.New("--size is for generated maps, so it cannot go with --map")
		}
		return nil
	},
})

func loadMap(path string) (map[string][]byte, error) {
	scenario, err := csrobots.LoadScenario(path)
	if err != nil {
		return nil, err
	}
	board, items := scenario.Files()
	return map[string][]byte{"map": []byte(board), "items": []byte(items)}, nil
}

func referee(s setup.Settings, deal gamedef.Deal) (hub.Referee, error) {
	scenario, err := dealScenario(s, deal)
	if err == nil && len(scenario.Robots()) < seats {
		err = fmt.Errorf("a game has %d robots, and the map's items have %d", seats, len(scenario.Robots()))
	}
	return gamedef.Bind(hubcsrobots.Play, hubcsrobots.Settings{Scenario: scenario, MoveTime: time.Duration(s.Clock)}), err
}

func dealScenario(s setup.Settings, deal gamedef.Deal) (*csrobots.Scenario, error) {
	if s.Map == "" {
		return csrobots.Generate(csrobots.Recipe{Seed: deal.Seed, Side: int(s.Size)})
	}
	board, err := deal.Read(s.Map)
	if err != nil {
		return nil, err
	}
	items, err := deal.Read(s.Items)
	if err != nil {
		return nil, err
	}
	return csrobots.ParseScenario("map", board, items)
}
