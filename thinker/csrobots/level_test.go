package csrobots

import (
	"fmt"
	"testing"

	game "agon/game/csrobots"
	"agon/internal/level"
	"agon/thinker/internal/ladder"
)

var levels = ladder.Ladder{Top: game.TopLevel, Seats: 2, Play: func(t testing.TB, deal uint64, seat int, challenger, rival level.Player) (float64, string) {
	atLevel := func(p level.Player) maker { return strategies(p)[game.StrategyAt(int(p.Level))] }
	makers := []maker{atLevel(rival), atLevel(rival)}
	makers[seat] = atLevel(challenger)
	tb := newTable(t, generate(t, game.Recipe{Seed: deal}), makers...).finish()
	return ladder.Share(tb.score(game.RobotID(seat)), tb.score(game.RobotID(1-seat))), fmt.Sprint(tb.seats[0].commands, tb.seats[1].commands)
}}

func TestLevels(t *testing.T) { levels.Check(t, 5, 0xf87c7c48, 0x6c41dcce) }

func BenchmarkLevels(b *testing.B) { levels.Measure(b, 200, 0.7) }
