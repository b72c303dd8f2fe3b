package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"agon/hub"
	"agon/league"
	"agon/league/arena"
	"agon/league/check"
	"agon/league/store"
)

// checkAttempts is how often a bot's checks are begun before our own failure
// leaves it unchecked.
const checkAttempts = 3

// checkAll runs agon check on each of the request's bots whose version has no
// stored check. Checks run on this machine even if workers played the games.
func (o *gradeOptions) checkAll(ctx context.Context, db *store.Store, id store.ID, r league.Request, runner league.Runner) error {
	stored, err := db.Checks(id)
	bots := slices.DeleteFunc(slices.Clone(r.Bots), func(bot arena.Bot) bool {
		_, checked := stored[bot.Name]
		return checked
	})
	if err != nil || len(bots) == 0 {
		return err
	}
	if o.flags.Changed("nats") {
		local := o.runOptions
		local.jobs = 0 // --jobs was meant for the workers
		if runner, err = local.localRunner(o.here, r); err != nil {
			return err
		}
	}
	r.Game, r.Settings = o.forChecks(r.Game, r.Settings)
	bar := newProgress("checks", len(bots))
	defer bar.clear()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runner.Jobs)
	for _, bot := range bots {
		group.Go(func() error {
			defer bar.advance()
			outcome, err := checkOne(ctx, o.here, r, bot)
			switch {
			case err == nil:
				return db.SetCheck(id, bot.Name, outcome)
			case errors.Is(err, hub.ErrReferee) || errors.Is(err, hub.ErrUnplayable):
				bar.note(fmt.Sprintf("%s is left unchecked: %v", bot.Name, err))
				return nil
			}
			return fmt.Errorf("checking %s: %w", bot.Name, err)
		})
	}
	return group.Wait()
}

func checkOne(ctx context.Context, here *arena.Arena, r league.Request, bot arena.Bot) (store.Check, error) {
	for attempt := 1; ctx.Err() == nil; attempt++ {
		var report strings.Builder
		failed, _, err := check.Run(ctx, here, r.Game, r.Settings, bot, &report)
		if err == nil || attempt == checkAttempts {
			return store.Check{Passed: failed == 0, Report: report.String()}, err
		}
	}
	return store.Check{}, ctx.Err()
}
