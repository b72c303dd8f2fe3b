package league

import (
	"context"
	"iter"
	"slices"

	"agon/hub"
	"agon/league/arena"
	"agon/league/schedule"
	"agon/league/store"
)

// A Run is a tournament that this process has the right to play. Its owner
// must call Close.
type Run struct {
	store.Tournament
	db       *store.Store
	unlock   func()
	plan     schedule.Plan
	perRound int
	stored   []bool // by number, as the run began
	numbers  map[string]int
}

// Close lets another process run the tournament.
func (r *Run) Close() { r.unlock() }

// Play plays the games that are not stored yet, and calls stored after each.
func (r *Run) Play(ctx context.Context, runner Runner, stored func()) error {
	done := func(job arena.Job, result hub.Result) error {
		var lineup schedule.Lineup
		for _, bot := range job.Bots {
			lineup = append(lineup, r.numbers[bot.Name])
		}
		if err := r.db.Add(r.ID, job.Number, lineup, result); err != nil {
			return err
		}
		stored()
		return nil
	}
	if r.plan.Format != schedule.Swiss {
		return runner.Play(ctx, r.missing(0, r.Rounds, nil), done)
	}
	// A Swiss round is paired on the results of all earlier ones.
	for round := range r.Rounds {
		if !r.isMissingAny(round) {
			continue
		}
		history, err := r.history(round)
		if err == nil {
			err = runner.Play(ctx, r.missing(round, round+1, history), done)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) isMissingAny(round int) bool {
	return slices.Contains(r.stored[1+round*r.perRound:][:r.perRound], false)
}

// missing yields the unplayed games of the rounds from first up to end.
func (r *Run) missing(first, end int, history *schedule.History) iter.Seq[arena.Job] {
	return func(yield func(arena.Job) bool) {
		for round := first; round < end; round++ {
			if !r.isMissingAny(round) {
				continue
			}
			for i, lineup := range r.plan.Round(round, history) {
				if number := round*r.perRound + i + 1; !r.stored[number] && !yield(r.job(number, round, lineup)) {
					return
				}
			}
		}
	}
}

func (r *Run) job(number, round int, lineup schedule.Lineup) arena.Job {
	job := arena.Job{Number: number, Game: r.Game, Settings: r.Rules.Settings, Seed: r.plan.Deal(round)}
	for _, bot := range lineup {
		job.Bots = append(job.Bots, r.Rules.Bots[bot])
	}
	return job
}

var swissPoints = map[hub.Outcome]int{hub.Win: 2, hub.Draw: 1}

// history sums up the rounds before the given one.
func (r *Run) history(round int) (*schedule.History, error) {
	history := schedule.NewHistory(r.plan.Bots)
	err := r.db.Tallies(r.ID, round*r.perRound, func([]string) {}, func(t store.Tally) {
		var points []int
		for seat := range t.Lineup {
			points = append(points, swissPoints[t.Result.Outcome(seat)])
		}
		history.Add(t.Lineup, points, t.Games)
	})
	return history, err
}
