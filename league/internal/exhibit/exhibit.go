// Package exhibit plays one game for a person to watch, or to take part in.
package exhibit

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"

	"agon/game"
	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/gamedef"
)

// backlog is how many lines a slow terminal may fall behind before it holds up the game.
const backlog = 1 << 14

// Options say who plays at the keyboard, and what is shown.
type Options struct {
	People   []int // their seats
	Keyboard io.Reader
	Quiet    bool // hide the bots' lines
	Referee  bool // show a folder's referee's lines
}

// Play plays the job, and writes what passes to out.
func Play(ctx context.Context, here *arena.Arena, rules catalog.Game, job arena.Job, o Options, out io.Writer) (hub.Result, error) {
	lines := make(chan string, backlog)
	var printing sync.WaitGroup
	printing.Go(func() {
		for line := range lines {
			fmt.Fprintln(out, line)
		}
	})
	defer printing.Wait()
	defer close(lines)
	e := &exhibition{Options: o, rules: rules, job: job, show: func(line string) { lines <- line }}

	deal := here.Deal(ctx, job)
	deal.Watch = e.showStep
	if o.Referee {
		deal.Prepare = e.tapReferee(deal.Prepare)
	}
	referee, err := rules.Referee(job.Settings, deal)
	if err != nil {
		return hub.Result{}, err
	}
	people, keys := map[int]wire.Stream{}, newKeyboard(o.Keyboard)
	for _, seat := range o.People {
		people[seat] = newPerson(ctx, keys)
	}
	result, err := here.PlayWith(ctx, job, e.tapSeats(referee, people), people)
	if err == nil && job.Settings.Folder == "" && len(result.Record) > 0 {
		err = e.showLastStep(result.Record)
	}
	return result, err
}

type exhibition struct {
	Options
	rules catalog.Game
	job   arena.Job
	show  func(line string)
}

func (e *exhibition) tapSeats(referee hub.Referee, people map[int]wire.Stream) hub.Referee {
	width := 0
	for _, bot := range e.job.Bots {
		width = max(width, len([]rune(bot.Name)))
	}
	return func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		tapped := make([]hub.Seat, len(seats))
		for i, seat := range seats {
			if tapped[i] = seat; !e.Quiet || people[i] != nil {
				t := newTap(seat.Stream, fmt.Sprintf("%d %-*s", i, width, text.Line(seat.Name)), e.rules.Checks.Describe, e.show)
				defer t.finish()
				tapped[i].Stream = t
			}
		}
		return referee(ctx, tapped)
	}
}

func (e *exhibition) tapReferee(prepare gamedef.Preparer) gamedef.Preparer {
	return func(dir string, command []string) (gamedef.Program, error) {
		run, err := prepare(dir, command)
		return func(ctx context.Context, talk func(context.Context, wire.Stream)) (hub.SeatResult, error) {
			process, err := run(ctx, func(ctx context.Context, stream wire.Stream) {
				t := newTap(stream, "referee", nil, e.show)
				defer t.finish()
				talk(ctx, t)
			})
			if len(process.Log) > 0 {
				e.show("\n--- stderr of the referee ---\n" + block(string(process.Log)))
			}
			return process, err
		}, err
	}
}

func (e *exhibition) showStep(step game.Step) { e.show(picture(step)) }

func (e *exhibition) showLastStep(record game.Record) error {
	steps := 0
	if err := e.rules.Replay(record, func(game.Step) bool { steps++; return true }); err != nil {
		return err
	}
	return e.rules.Replay(record, func(step game.Step) bool {
		if steps--; steps == 0 {
			e.showStep(step)
		}
		return true
	})
}

// picture indents a step, to set it off from the lines that pass.
func picture(step game.Step) string {
	const indent = "\n    "
	shown := strings.TrimLeft(text.Line(step.Note)+"\n"+block(step.Position.String()), "\n")
	return indent + strings.ReplaceAll(shown, "\n", indent) + "\n"
}

func block(s string) string { return text.Block(strings.TrimRight(s, "\n")) }
