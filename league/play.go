// Package league runs tournaments: it plays a schedule at a venue and stores
// every game exactly once. Schedules, ratings, the store, the queue and the
// web pages are in packages below this one.
package league

import (
	"context"
	"fmt"
	"iter"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"agon/hub"
	"agon/internal/hint"
	"agon/league/arena"
)

// attempts is how often a game is tried before our own failure stops the run.
const attempts = 5

// A Runner plays jobs at a venue.
type Runner struct {
	Venue arena.Venue
	Jobs  int // games at once
	// Note hears of each game that had to be played again.
	Note func(message string)
}

// Play plays every job, and calls done with each result, one call at a time.
// Our own failure is never a result: that game is played again. Play stops
// when one keeps failing, when done fails, or when ctx is cancelled.
func (r Runner) Play(ctx context.Context, jobs iter.Seq[arena.Job], done func(arena.Job, hub.Result) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(r.Jobs)
	var oneAtATime sync.Mutex
	for job := range jobs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			result, err := r.persist(running, job)
			if err != nil {
				return err
			}
			oneAtATime.Lock()
			defer oneAtATime.Unlock()
			return done(job, result)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (r Runner) persist(ctx context.Context, job arena.Job) (hub.Result, error) {
	for attempt := 1; ctx.Err() == nil; attempt++ {
		result, err := r.Venue.Play(ctx, job)
		switch {
		case err == nil:
			return result, nil
		case ctx.Err() != nil:
		case attempt == attempts:
			return hub.Result{}, hint.With(fmt.Errorf("game %d failed %d times through no bot's fault: %w", job.Number, attempts, err),
				"it was not scored, and the games that were finished are kept")
		default:
			r.Note(fmt.Sprintf("game %d will be played again: %v", job.Number, err))
			select {
			case <-time.After(time.Duration(attempt) * 200 * time.Millisecond):
			case <-ctx.Done():
			}
		}
	}
	return hub.Result{}, ctx.Err()
}
