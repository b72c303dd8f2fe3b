package practice

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"agon/game/reversi"
	"agon/hub"
	"agon/hub/match"
	hubreversi "agon/hub/reversi"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/ipc/keeper"
	"agon/league/arena"
)

const (
	houseProgram = "reversi-client"
	// idleTime is how long our bot waits for its opponent's move before it
	// makes room for another. It is started again on its next turn.
	idleTime = 10 * time.Second
	// attempts is how often in a row our bot may fail to make a move.
	attempts = 3
)

// CheckBot returns an error if our Reversi bot is not installed.
func CheckBot() error {
	_, err := arena.HouseProgram(houseProgram)
	return err
}

// playHouse plays one side with our bot until the game closes. The side has no
// clock while it waits for a slot. Our bot's failure is ours, so a game in
// which it keeps failing is ended and not recorded.
func (s *Servers) playHouse(table *hubreversi.Table, c reversi.Color, env []string) {
	for awaitTurn(s.ctx, table, c) {
		select {
		case s.botSlots <- struct{}{}:
		case <-s.ctx.Done():
			return
		}
		err := s.runWithRestarts(table, c, env)
		<-s.botSlots
		if err != nil {
			s.log.Error("our bot cannot play", "game", table.ID(), "cause", err)
			s.lobby.End(table.ID())
		}
	}
}

// awaitTurn reports whether c's turn has come, with an opponent to play against.
func awaitTurn(ctx context.Context, table *hubreversi.Table, c reversi.Color) bool {
	for view := range table.Watch(ctx) {
		if view.Stage == hubreversi.Playing && view.Position.ToMove == c && view.Players[c.Opponent()].Ready {
			return ctx.Err() == nil
		}
	}
	return false
}

// runWithRestarts runs the bot until it is no longer needed, again after each failure.
func (s *Servers) runWithRestarts(table *hubreversi.Table, c reversi.Color, env []string) error {
	for failures := 0; ; {
		before := table.View()
		if before.Stage != hubreversi.Playing {
			return nil
		}
		err := s.runBot(table, c, env)
		if err == nil || s.ctx.Err() != nil {
			return nil
		}
		if len(table.View().Moves) > len(before.Moves) {
			failures = 0
		}
		if failures++; failures == attempts {
			return err
		}
		s.log.Warn("our bot is started again", "game", table.ID(), "cause", err)
	}
}

func (s *Servers) runBot(table *hubreversi.Table, c reversi.Color, env []string) error {
	player := match.Player{Name: houseProgram, Plan: func(port settings.Port) (keeper.Plan, error) { return s.botPlan(port, env) }}
	result, err := match.Play(s.ctx, []match.Player{player}, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		ctx, dismiss := context.WithCancel(ctx)
		defer dismiss()
		go onIdle(ctx, table, c, dismiss)
		return hub.Result{Seats: []hub.SeatResult{{Fault: table.Attach(ctx, c, seats[0].Stream)}}}, nil
	}, match.Options{LogLimit: 4 << 10})
	if err != nil || result.Seats[0].Fault == nil {
		return err
	}
	return fmt.Errorf("%w; its last words: %q", result.Seats[0].Fault, text.LastLines(string(result.Seats[0].Log), 2))
}

// onIdle calls dismiss when c's opponent has taken idleTime over a move, unless
// ctx is cancelled first.
func onIdle(ctx context.Context, table *hubreversi.Table, c reversi.Color, dismiss func()) {
	idle := time.AfterFunc(idleTime, dismiss)
	defer idle.Stop()
	for view := range table.Watch(ctx) {
		if idle.Stop(); view.Position.ToMove != c {
			idle.Reset(idleTime)
		}
	}
}

// levelEnv returns the variable that sets a level, if there is one.
func levelEnv(chosen *level.Level) []string {
	if chosen == nil {
		return nil
	}
	return []string{fmt.Sprint("AGON_LEVEL=", *chosen)}
}

// botPlan takes nothing from the visitor but a level, and none of our environment.
func (s *Servers) botPlan(port settings.Port, env []string) (keeper.Plan, error) {
	found, missing := arena.HouseProgram(houseProgram)
	path, err := filepath.Abs(found)
	return keeper.Plan{
		Path: path,
		Args: []string{houseProgram, "-g", "practice", "-c", os.DevNull},
		Env: append([]string{
			"AGON_REVERSI_HOST=" + match.Host, "AGON_REVERSI_PORT=" + port.String(),
			"AGON_THINK_TIME=" + s.options.ThinkTime.String(), "AGON_THREADS=1",
		}, env...),
	}, errors.Join(missing, err)
}
