package csrobots

import (
	"cmp"
	"strings"
	"time"

	"agon/game/csrobots"
	"agon/hub"
	hubcsrobots "agon/hub/csrobots"
	"agon/internal/wire"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

func situations(s setup.Settings, deal gamedef.Deal) ([]gamedef.Situation, error) {
	var err error
	game := func(scenario *csrobots.Scenario, scenarioErr error) hub.Referee {
		err = cmp.Or(err, scenarioErr)
		return gamedef.Bind(hubcsrobots.Play, hubcsrobots.Settings{Scenario: scenario, MoveTime: time.Duration(s.Clock)})
	}
	// The partner bids high and pushes the bot along a corridor.
	corridor := func(board string) hub.Referee {
		const items = "robot 0 50 20 @ (0,1)\nrobot 1 50 500 @ (0,0)\npackage 0 5 (0,0) @ (0,1)\n"
		return game(csrobots.ParseScenario("corridor", []byte(board), []byte(items)))
	}
	// Little money keeps a game on a generated map short.
	ordinary := game(csrobots.Generate(csrobots.Recipe{Side: int(s.Size), Packages: 6, Money: 80}))
	if s.Map != "" {
		ordinary = game(dealScenario(s, deal))
	}
	idle, pusher := newPartner("1 drop"), newPartner("50 move e")
	all := append(gamedef.CommonSituations(2, ordinary, idle),
		gamedef.Situation{About: "being pushed", Referee: corridor(".@..#"), Partner: pusher,
			Overrides: []string{"map"}, Expect: "follow its robot by the updates, not by its own commands"},
		gamedef.Situation{About: "being pushed into water", Referee: corridor(".@~"), Partner: pusher, MustExit: true,
			Overrides: []string{"map"}, Expect: "exit cleanly after the update that holds its own k"},
		gamedef.Situation{About: "the largest map, 1000 by 1000 with 10,000 packages", Partner: idle,
			Referee:   game(csrobots.Generate(csrobots.Recipe{Side: 1000, Packages: 10_000, Money: 3})),
			Overrides: []string{"size", "map"}, Expect: "read rows of 1000 characters, and answer in time"},
	)
	return all, err
}

// newPartner gives one command in every turn.
func newPartner(command string) gamedef.Partner {
	return func(conn *wire.Conn, _ int) {
		gamedef.Say(conn, strings.TrimSuffix(csrobots.Hello, "\n"))
		for line := range gamedef.Hear(conn) {
			// Updates and lists of packages alternate, and the latter ask for a command.
			if strings.HasPrefix(line, "[") {
				conn.ReadLine(time.Time{})
				gamedef.Say(conn, command)
			}
		}
	}
}
