// Package csrobots referees CSRobots.
package csrobots

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	game "agon/game/csrobots"
	"agon/hub"
	"agon/internal/hint"
)

// Settings describe one game.
type Settings struct {
	Scenario *game.Scenario
	MoveTime time.Duration // for each answer, and for reading each message; 0 means no limit
}

// check makes sure that the scenario has a robot for each of the players.
func (s Settings) check(players int) error {
	if s.Scenario == nil {
		return errors.New("the game has no scenario")
	}
	if robots := len(s.Scenario.Robots()); players < 1 || players > robots {
		return hint.With(fmt.Errorf("the map has robots for 1 to %d players, not %d", robots, players),
			"each player needs a robot line in the map's "+game.ItemsSuffix+" file")
	}
	return nil
}

// Play referees one game, as hub.Referee describes. Seat i drives the robot
// with the i-th lowest id, and robots without a seat never appear. A fault
// kills that seat's robot, and the others play on. Dying by the rules is no fault.
func Play(ctx context.Context, seats []hub.Seat, settings Settings) (hub.Result, error) {
	if err := settings.check(len(seats)); err != nil {
		return hub.Result{}, err
	}
	players := greetAll(ctx, seats, settings)
	t := table{Game: game.NewGame(settings.Scenario)}
	t.waiting = append(t.waiting, players...)
	defer t.close()

	recorder := game.NewRecorder(settings.Scenario, len(seats))
	if err := t.run(ctx, hooks{played: recorder.Add}); err != nil {
		return hub.Result{}, err
	}

	scores := make(map[game.RobotID]game.Amount)
	for _, robot := range t.Ranking() {
		scores[robot.ID] = robot.Score
	}
	record, err := recorder.Record()
	result := hub.Result{Record: record}
	for _, p := range players {
		result.Seats = append(result.Seats, hub.SeatResult{Score: int64(scores[p.robot.ID]), Fault: p.fault})
	}
	result.PlaceByScore()
	return result, err
}

// greetAll greets and welcomes every seat at once.
func greetAll(ctx context.Context, seats []hub.Seat, settings Settings) []*player {
	board, robots := []byte(game.EncodeMap(settings.Scenario.Map())), settings.Scenario.Robots()
	var players []*player
	var greeting sync.WaitGroup
	for i, seat := range seats {
		p := newPlayer(ctx, seat.Stream, settings)
		p.robot = robots[i]
		players = append(players, p)
		greeting.Go(func() {
			if p.greet() {
				p.welcome(board)
			}
		})
	}
	greeting.Wait()
	return players
}
