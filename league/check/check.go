// Package check plays one bot through ordinary and awkward but legal
// situations, under the real referees, and explains each failure.
package check

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"agon/hub"
	"agon/internal/settings"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/gamedef"
)

// seed fixes the deal, so that a check gives the same games every time.
const seed = 1

// Clock returns the game's clock for checks, which is shorter than a
// tournament's where bots tend to use all that they are given.
func Clock(game catalog.Game) settings.Duration {
	return cmp.Or(settings.Duration(game.Checks.Clock), game.Defaults.Clock)
}

// A checker takes one bot through a game's situations.
type checker struct {
	here       *arena.Arena
	game       catalog.Game
	settings   catalog.Settings
	bot        arena.Bot
	house      []arena.Bot // of a course's own game
	out        io.Writer
	situations []gamedef.Situation
	triedFull  bool // the tournament's clock has been tried
}

// Run checks the bot, and reports on out as it goes. A bot that is too slow
// for s.Clock is given game.Defaults.Clock, the tournament's, if that is longer.
func Run(ctx context.Context, here *arena.Arena, game catalog.Game, s catalog.Settings, bot arena.Bot, out io.Writer) (failed, total int, err error) {
	if bot.House {
		bot.Env = append(bot.Env, "AGON_THINK_TIME=20ms") // its strength is not in question
	}
	c := &checker{here: here, game: game.With(s), settings: s, bot: bot, out: out}
	if c.house, err = enterHouse(here, c.game); err != nil {
		return 0, 0, err
	}
	if err := c.listSituations(ctx); err != nil {
		return 0, 0, err
	}
	for i := range c.situations {
		attempt, err := c.try(ctx, i)
		if err != nil {
			return 0, 0, err
		}
		switch problem := c.judge(attempt); {
		case problem == "":
			total++
			fmt.Fprintf(out, "ok    %s\n", attempt.About)
		case attempt.Optional:
			c.warn(attempt, problem)
		default:
			total, failed = total+1, failed+1
			c.explain(attempt, problem, i == 0)
			if !attempt.tap.used() {
				fmt.Fprintln(out, "The bot never joined a game, so the other checks were left out.")
				return failed, total, nil
			}
		}
	}
	if failed == 0 {
		fmt.Fprintf(out, "All %d checks passed.\n", total)
	}
	return failed, total, nil
}

func (c *checker) job() arena.Job {
	return arena.Job{Game: c.game.Name, Settings: c.settings, Seed: seed}
}

func (c *checker) listSituations(ctx context.Context) (err error) {
	if c.game.Checks.Situations == nil {
		referee, err := c.here.Referee(ctx, c.job())
		c.situations = gamedef.CommonSituations(c.game.Seats, referee, nil)
		return err
	}
	c.situations, err = c.game.Checks.Situations(c.settings, c.here.Deal(ctx, c.job()))
	return err
}

// try plays one situation. The first time that a bot which does answer runs out
// of a shortened clock, it plays again with the tournament's. If that helps,
// the remaining situations use it too.
func (c *checker) try(ctx context.Context, situation int) (attempt, error) {
	first, err := c.play(ctx, c.situations[situation])
	if err != nil || !c.wasHurried(first) || c.triedFull || first.Optional || !first.tap.heard() {
		return first, err
	}
	c.triedFull = true
	full := *c
	full.settings.Clock = c.game.Defaults.Clock
	fmt.Fprintf(c.out, "      %v was too short, so trying a tournament's clock of %v\n", c.settings.Clock, full.settings.Clock)
	if err := full.listSituations(ctx); err != nil {
		return first, err
	}
	second, err := full.play(ctx, full.situations[situation])
	if err == nil && !second.timedOut() {
		*c = full
	}
	return second, err
}

// wasHurried reports whether the bot ran out of a clock that is shorter than a tournament's.
func (c *checker) wasHurried(a attempt) bool { return a.timedOut() && a.clock < c.game.Defaults.Clock }

// An attempt is a situation as the bot played it.
type attempt struct {
	gamedef.Situation
	clock  settings.Duration
	result hub.SeatResult
	tap    *tap
}

func (a attempt) timedOut() bool {
	return a.result.Fault != nil && a.result.Fault.Kind == hub.FaultTimeout
}
