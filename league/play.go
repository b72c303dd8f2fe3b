// Package league runs tournaments: it plays a schedule at a venue and stores
// every game exactly once. Schedules, ratings, the store, the queue and the
// web pages are in packages below this one.
package league

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"agon/hub"
	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/arena"
)

const (
	// attempts is how often a game is tried before our own failure stops the run.
	attempts = 5
	// refereeAttempts is how often a game is tried before its referee's
	// failure leaves it unplayed.
	refereeAttempts = 3
)

// An UnplayedError reports that all games were played but those that it lists.
type UnplayedError struct {
	Numbers []int // ascending
}

func (e *UnplayedError) Error() string {
	var numbers []string
	for _, number := range e.Numbers {
		numbers = append(numbers, strconv.Itoa(number))
	}
	if len(numbers) == 1 {
		return "game " + numbers[0] + " is unplayed"
	}
	return fmt.Sprintf("%d games are unplayed: %s", len(numbers), text.Abridge(numbers))
}

// A Runner plays jobs at a venue.
type Runner struct {
	Venue arena.Venue
	Jobs  int // games at once
	// Note is told of each game that had to be played again.
	Note func(message string)
	// Unplayed, if set, hears of each game that is given up. Its calls never
	// overlap each other, or those that deliver a result.
	Unplayed func(number int)
}

// Play plays every job, and calls done with each result, one call at a time.
// Our own failure is never a result: that game is played again. Play stops
// when one keeps failing, when done fails, or when ctx is cancelled. A game
// that fails with hub.ErrReferee or hub.ErrUnplayable stops no other, and
// ends up in an *UnplayedError.
func (r Runner) Play(ctx context.Context, jobs iter.Seq[arena.Job], done func(arena.Job, hub.Result) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(r.Jobs)
	var oneAtATime sync.Mutex
	var unplayed []int
	for job := range jobs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			result, err := r.playWithRetries(running, job)
			oneAtATime.Lock()
			defer oneAtATime.Unlock()
			switch {
			case errors.Is(err, hub.ErrReferee) || errors.Is(err, hub.ErrUnplayable):
				unplayed = append(unplayed, job.Number)
				r.Note(fmt.Sprintf("game %d (%s) is left unplayed: %v", job.Number, players(job), err))
				if r.Unplayed != nil {
					r.Unplayed(job.Number)
				}
				return nil
			case err != nil:
				return err
			}
			return done(job, result)
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil || unplayed == nil {
		return err
	}
	slices.Sort(unplayed)
	return &UnplayedError{unplayed}
}

func players(job arena.Job) string {
	var names []string
	for _, bot := range job.Bots {
		names = append(names, text.Line(bot.Name))
	}
	return strings.Join(names, " v ")
}

func (r Runner) playWithRetries(ctx context.Context, job arena.Job) (hub.Result, error) {
	for attempt := 1; ctx.Err() == nil; attempt++ {
		result, err := r.Venue.Play(ctx, job)
		switch {
		case err == nil:
			return result, nil
		case ctx.Err() != nil:
		case errors.Is(err, hub.ErrUnplayable), errors.Is(err, hub.ErrReferee) && attempt >= refereeAttempts:
			return hub.Result{}, err
		case errors.Is(err, hub.ErrReferee):
			// Waiting would cure nothing, and the last failure is reported.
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
