package league

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"

	"agon/hub"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/schedule"
	"agon/league/store"
)

// A Run is a tournament that this process has the right to play. Its owner
// must call Close.
type Run struct {
	store.Tournament
	// Changes describes how an update changed the roster.
	Changes []string
	// Rebuilt names our own bots that keep the games of an earlier release's build.
	Rebuilt []string

	db       *store.Store
	unlock   func()
	numbers  map[string]int // of the bots
	schedule schedule.Schedule
	perRound int // games in the first
	// kept counts, by round, the games up to Rules.After that are not superseded.
	kept map[int]map[seating]int
	// stored has the games after those, as the run began.
	stored []bool
}

// A seating is a lineup as a map's key.
type seating [schedule.MaxSeats]int32

func seatingOf(lineup schedule.Lineup) (s seating) {
	for seat, bot := range lineup {
		s[seat] = int32(bot)
	}
	return s
}

// Close lets another process run the tournament.
func (r *Run) Close() { r.unlock() }

// load reads which games are stored, and corrects Played and Planned.
func (r *Run) load(cache *bundle.Cache) error {
	if err := r.loadVersions(cache); err != nil {
		return err
	}
	r.kept, r.stored, r.Played = map[int]map[seating]int{}, make([]bool, r.Planned), 0
	kept := 0
	err := r.db.Outcomes(r.ID, 1, r.Rules.After+r.Planned, nil, func(game store.Outcome) {
		if r.Played++; game.Number > r.Rules.After {
			r.stored[game.Number-r.Rules.After-1] = true
			return
		}
		if r.kept[game.Round] == nil {
			r.kept[game.Round] = map[seating]int{}
		}
		r.kept[game.Round][seatingOf(game.Lineup)]++
		kept++
	})
	if err != nil || r.Rules.After == 0 {
		return err
	}
	// A kept game counts even if the new schedule would not have it.
	r.Planned = kept + r.count()
	if err := r.db.Begin(&r.Tournament); err != nil {
		return err
	}
	stored, err := r.db.Find(r.Name)
	r.Superseded = stored.Superseded
	return err
}

// count returns how many games lacking has in all rounds.
func (r *Run) count() (games int) {
	if r.Rules.Updates == 0 && r.Rules.Format != schedule.Panel {
		return r.Rounds * r.perRound
	}
	for round := range r.Rounds {
		games += len(r.lacking(round, nil))
	}
	return games
}

// lacking lists a round's games, but for those that the last update kept.
func (r *Run) lacking(round int, history *schedule.History) []schedule.Game {
	seen := map[seating]int{}
	return slices.DeleteFunc(r.schedule.Games(round, history), func(game schedule.Game) bool {
		key := seatingOf(game.Lineup)
		if r.kept[round][key] == seen[key] {
			return false
		}
		seen[key]++
		return true
	})
}

// A fixture is a game that is still to be played.
type fixture struct {
	store.Fixture
	deal uint64
}

// missing yields the unplayed games of the rounds from first up to end. The
// earlier rounds have so many games.
func (r *Run) missing(first, end, earlier int, history *schedule.History) iter.Seq[fixture] {
	return func(yield func(fixture) bool) {
		for round := first; round < end; round++ {
			for _, game := range r.lacking(round, history) {
				earlier++
				place := store.Fixture{Number: r.Rules.After + earlier, Round: round, Lineup: game.Lineup}
				if !r.stored[earlier-1] && !yield(fixture{place, game.Deal}) {
					return
				}
			}
		}
	}
}

// Play plays the games that are not stored yet, and calls stored after each.
// If it returns an *UnplayedError, all other games have been played.
func (r *Run) Play(ctx context.Context, runner Runner, stored func()) error {
	if r.Rules.Format == schedule.Swiss {
		return r.playSwiss(ctx, runner, stored)
	}
	return r.play(ctx, runner, r.missing(0, r.Rounds, 0, nil), stored)
}

func (r *Run) play(ctx context.Context, runner Runner, fixtures iter.Seq[fixture], stored func()) error {
	var mu sync.Mutex
	inPlay := map[int]store.Fixture{}
	jobs := func(yield func(arena.Job) bool) {
		for f := range fixtures {
			mu.Lock()
			inPlay[f.Number] = f.Fixture
			mu.Unlock()
			if !yield(r.job(f)) {
				return
			}
		}
	}
	return runner.Play(ctx, jobs, func(job arena.Job, result hub.Result) error {
		mu.Lock()
		fixture := inPlay[job.Number]
		delete(inPlay, job.Number)
		mu.Unlock()
		if err := r.db.AddGame(r.ID, fixture, result); err != nil {
			return err
		}
		stored()
		return nil
	})
}

func (r *Run) job(f fixture) arena.Job {
	job := arena.Job{Number: f.Number, Game: r.Game, Settings: r.Rules.Settings, Seed: f.deal}
	for _, bot := range f.Lineup {
		job.Bots = append(job.Bots, r.Rules.Bots[bot])
	}
	return job
}

var swissPoints = map[hub.Outcome]int{hub.Win: 2, hub.Draw: 1}

// playSwiss pairs each round on the results of all earlier ones.
func (r *Run) playSwiss(ctx context.Context, runner Runner, stored func()) error {
	history := schedule.NewHistory(r.schedule.Bots)
	var unplayed []int
	for round := range r.Rounds {
		earlier := round * r.perRound
		var err error
		if slices.Contains(r.stored[earlier:][:r.perRound], false) {
			err = r.play(ctx, runner, r.missing(round, round+1, earlier, history), stored)
		}
		if left, ok := errors.AsType[*UnplayedError](err); ok {
			unplayed = append(unplayed, left.Numbers...)
			r.Rules.Postponed = slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.Rules.Postponed, left.Numbers))))
			err = r.db.Begin(&r.Tournament)
		}
		if err != nil {
			return err
		}
		err = r.db.Outcomes(r.ID, earlier+1, earlier+r.perRound, nil, func(game store.Outcome) {
			if _, postponed := slices.BinarySearch(r.Rules.Postponed, game.Number); postponed {
				return
			}
			var points []int
			for seat := range game.Lineup {
				points = append(points, swissPoints[game.Result.Outcome(seat)])
			}
			history.Add(game.Lineup, points, 1)
		})
		if err != nil {
			return err
		}
	}
	if unplayed != nil {
		return &UnplayedError{unplayed}
	}
	return nil
}

// Conclude ends the tournament with the games that it has. A later run may
// take it up again.
func (r *Run) Conclude() error {
	stored, err := r.db.Find(r.Name)
	if err == nil {
		_, r.Rounds, err = r.db.Extent(r.ID)
	}
	if err != nil {
		return err
	}
	r.Played, r.Planned = stored.Played, stored.Played
	return r.db.Begin(&r.Tournament)
}
