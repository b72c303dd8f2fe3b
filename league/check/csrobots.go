package check

import (
	"cmp"
	"strings"
	"time"

	"agon/game/csrobots"
	"agon/hub"
	hubcsrobots "agon/hub/csrobots"
	"agon/internal/wire"
	"agon/league/catalog"
)

func csrobotsSituations(s catalog.Settings) ([]situation, error) {
	var err error
	game := func(scenario *csrobots.Scenario, scenarioErr error) hub.Referee {
		err = cmp.Or(err, scenarioErr)
		return catalog.Bind(hubcsrobots.Play, hubcsrobots.Settings{Scenario: scenario, MoveTime: time.Duration(s.Clock)})
	}
	// The partner bids high and pushes the bot along a corridor.
	corridor := func(board string) hub.Referee {
		const items = "robot 0 50 20 @ (0,1)\nrobot 1 50 500 @ (0,0)\npackage 0 5 (0,0) @ (0,1)\n"
		return game(csrobots.ParseScenario("corridor", []byte(board), []byte(items)))
	}
	idle, pusher := csrobotsPartner("1 drop"), csrobotsPartner("50 move e")
	all := append(everyGame(2, game(csrobots.Generate(csrobots.Recipe{Side: 16, Packages: 6, Money: 80})), idle),
		situation{about: "being pushed", referee: corridor(".@..#"), partner: pusher,
			expect: "follow its robot by the updates, not by its own commands"},
		situation{about: "being pushed into water", referee: corridor(".@~"), partner: pusher, mustExit: true,
			expect: "exit cleanly after the update that holds its own k"},
		situation{about: "the largest map, 1000 by 1000 with 10,000 packages", partner: idle,
			referee: game(csrobots.Generate(csrobots.Recipe{Side: 1000, Packages: 10_000, Money: 3})),
			expect:  "read rows of 1000 characters, and answer in time"},
	)
	return all, err
}

// csrobotsPartner gives one command in every turn.
func csrobotsPartner(command string) partner {
	return func(conn *wire.Conn, _ int) {
		say(conn, strings.TrimSuffix(csrobots.Hello, "\n"))
		for line := range hear(conn) {
			// Updates and lists of packages alternate, and the latter ask for a command.
			if strings.HasPrefix(line, "[") {
				conn.ReadLine(time.Time{})
				say(conn, command)
			}
		}
	}
}
