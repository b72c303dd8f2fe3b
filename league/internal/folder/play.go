package folder

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"agon/hub"
	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/wire"
	"agon/league/internal/folder/manifest"
	"agon/league/internal/folder/referee"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

// How much of a failed referee's stderr is shown.
const (
	shownLines = 10
	shownWidth = 300
)

// bind returns a hub.Referee that starts the folder's own for each game.
func bind(s setup.Settings, deal gamedef.Deal) (hub.Referee, error) {
	dir, err := deal.Unpack(s.Folder)
	if err != nil {
		return nil, err
	}
	m, err := manifest.Load(dir)
	if err != nil {
		return nil, err
	}
	run, err := deal.Prepare(dir, m.Referee)
	if err != nil {
		return nil, fmt.Errorf("the referee of %s: %w", s.Title, err)
	}
	rules := referee.Rules{
		Seed: deal.Seed, Settings: s.Values, Watch: deal.Watch,
		Clock: time.Duration(s.Clock), Bank: m.Bank, RefereeClock: m.RefereeClock,
	}
	return func(ctx context.Context, seats []hub.Seat) (result hub.Result, err error) {
		process, runErr := run(ctx, func(ctx context.Context, program wire.Stream) {
			result, err = referee.Play(ctx, program, seats, rules)
		})
		failure, failed := errors.AsType[*referee.Failure](err)
		switch {
		case runErr != nil:
			return hub.Result{}, runErr
		case failed, err == nil && result.Seats == nil:
			return hub.Result{}, hint.With(&refereeError{failure, process}, "man 7 agon-referee states the protocol, and agon play --referee shows it")
		}
		return result, err
	}, nil
}

// A refereeError is a referee's failure, with what is known of its process.
type refereeError struct {
	failure *referee.Failure // nil if it never started
	process hub.SeatResult
}

func (e *refereeError) Unwrap() error { return hub.ErrReferee }

func (e *refereeError) Error() string {
	var b strings.Builder
	switch fault := e.process.Fault; {
	case e.failure == nil:
		fmt.Fprintf(&b, "the referee did not start: %v", fault)
	case fault != nil:
		fmt.Fprintf(&b, "%v (%v)", e.failure, fault)
	case e.failure.Gone && e.process.Exit != nil:
		fmt.Fprintf(&b, "%v; it %v", e.failure, e.process.Exit)
	default:
		b.WriteString(e.failure.Error())
	}
	for i, line := range text.LastLines(string(e.process.Log), shownLines) {
		if i == 0 {
			b.WriteString("\nthe end of its stderr:")
		}
		fmt.Fprintf(&b, "\n  %.*s", shownWidth, text.Block(line))
	}
	return b.String()
}
