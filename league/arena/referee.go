package arena

import (
	"context"
	"slices"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/sandbox"
	"agon/internal/settings"
	"agon/internal/wire"
	"agon/ipc/keeper"
	"agon/league/bundle"
	"agon/league/catalog"
	"agon/league/internal/gamedef"
)

// Referee returns the referee for a job, or says what is wrong with its settings.
func (a *Arena) Referee(ctx context.Context, job Job) (hub.Referee, error) {
	game, err := catalog.For(job.Game, job.Settings)
	if err != nil {
		return nil, err
	}
	return game.Referee(job.Settings, a.Deal(ctx, job))
}

// Deal returns what the job's referee needs from the arena.
func (a *Arena) Deal(ctx context.Context, job Job) catalog.Deal {
	return catalog.Deal{
		Seed:   job.Seed,
		Read:   func(hash bundle.Hash) ([]byte, error) { return a.Cache.Read(ctx, hash) },
		Unpack: func(hash bundle.Hash) (string, error) { return a.Cache.Unpacked(ctx, hash) },
		Prepare: func(dir string, command []string) (gamedef.Program, error) {
			return a.prepareReferee(job.Settings, dir, command)
		},
	}
}

// prepareReferee confines a referee like a bot. It leases no core, since it
// mostly runs while the bots wait.
func (a *Arena) prepareReferee(s catalog.Settings, dir string, command []string) (gamedef.Program, error) {
	if _, err := findProgram(keeper.Plan{Env: s.Env, Sandbox: &sandbox.Spec{Machine: true, Read: s.Allow}}, dir, command[0]); err != nil {
		return nil, err
	}
	// A course that keeps its bots small does not mean to starve its referee.
	s.Threads, s.Memory, s.Disk = max(s.Threads, catalog.DefaultThreads), max(s.Memory, catalog.DefaultMemory), max(s.Disk, catalog.DefaultDisk)
	return func(ctx context.Context, talk func(context.Context, wire.Stream)) (hub.SeatResult, error) {
		plan, release, err := a.enclose(survey().kind, occupant{layers: []string{dir}, read: s.Allow, env: s.Env, limits: Limits(s)})
		if err != nil {
			return hub.SeatResult{}, err
		}
		defer release()
		if plan.Path, err = findProgram(plan, dir, command[0]); err != nil {
			return hub.SeatResult{}, err
		}
		plan.Args = slices.Concat([]string{plan.Path}, command[1:])
		program := match.Player{Name: "the referee", Pipes: true, Plan: func(settings.Port) (keeper.Plan, error) { return plan, nil }}
		result, err := match.Play(ctx, []match.Player{program}, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
			talk(ctx, seats[0].Stream)
			return hub.Result{Seats: make([]hub.SeatResult, 1)}, nil
		}, a.Options)
		if err != nil {
			return hub.SeatResult{}, err
		}
		return result.Seats[0], nil
	}, nil
}
