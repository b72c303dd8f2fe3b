// Package collect makes a folder that can play from each team's submission.
//
// A team is unpacked and built in a scratch folder, and only then moved into
// its place, so a run that is killed leaves no half-made team.
package collect

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"agon/internal/text"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/team"
)

// Options say what to collect, and how.
type Options struct {
	Sources []string
	Into    string
	One     bool      // each source is one team's submission
	Tag     string    // of git repositories
	Before  time.Time // of their commits

	build.Choices           // for the class
	Overrides     Overrides // for single teams
	Retry         bool      // build failed teams again
	Jobs          int
	Runner        build.Runner
	// Setting and Limits describe the Runner. A change of the first has every
	// team built again, and one of the second those that failed.
	Setting, Limits string

	// Of the game:
	Reserved []string // its house bots' names
	Kit      source.Files
	Harness  bool // it starts a bot that has no "run"

	// Note and Progress are called one at a time.
	Note     func(string)
	Progress func(done, total int)
}

// A Result is what became of one team.
type Result struct {
	team.Record
	Unchanged bool // its folder was left as an earlier run made it
}

// A run is the state of one call of Run.
type run struct {
	Options
	class  *class
	kitSum string
}

// Run collects every team, and returns them in the order of their folders. A
// submission's failure is in its result. An error is our own, or the user's.
func Run(ctx context.Context, o Options) (results []Result, err error) {
	r := run{Options: o}
	if r.class, err = openClass(o.Into); err != nil {
		return nil, err
	}
	defer r.class.close()
	reader := source.Reader{One: o.One, Tag: o.Tag, Before: o.Before, Note: o.Note, Into: r.class.info, Scratch: r.class.scratch(), Mirrors: r.class.mirrors()}
	defer reader.Close()
	submissions, err := reader.Read(ctx, o.Sources)
	if err != nil {
		return nil, err
	}
	if r.kitSum, err = o.Kit.Sum(ctx); err != nil {
		return nil, fmt.Errorf("the game's kit: %w", err)
	}
	r.class.name(submissions, o.Reserved, o.Note)
	o.Overrides.warnOfStrangers(submissions, r.class.records, o.Note)
	slices.SortFunc(submissions, func(a, b source.Submission) int { return strings.Compare(a.Team, b.Team) })

	results = make([]Result, len(submissions))
	var reporting sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, o.Jobs))
	for i, s := range submissions {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			var journal build.Journal
			if results[i], err = r.collect(ctx, s, &journal); err != nil {
				return fmt.Errorf("%s: %w", s.Team, err)
			}
			reporting.Lock()
			defer reporting.Unlock()
			for _, note := range journal.Notes {
				o.Note(s.Team + ": " + text.Line(note))
			}
			done++
			o.Progress(done, len(submissions))
			return nil
		})
	}
	return results, group.Wait()
}
