package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"agon/internal/cli"
	"agon/internal/settings"
	"agon/league"
	"agon/league/arena"
	"agon/league/queue"
)

// natsHelp is the part of run's --help that is about --nats.
const natsHelp = "With --nats, machines that run \"agon work\" play the games. That needs AGON_TOKEN,\n" +
	"and AGON_NATS_CA if the system does not trust the server's certificate."

// runner returns the runner that the flags ask for, the context to use it
// under, and a function to call afterwards.
func (o *runOptions) runner(ctx context.Context, here *arena.Arena, r league.Request) (league.Runner, context.Context, func(), error) {
	if !o.flags.Changed("nats") {
		runner, err := o.localRunner(here, r)
		return runner, ctx, func() {}, err
	}
	access, err := settings.Load[queue.Access]()
	if err != nil {
		return league.Runner{}, nil, nil, err
	}
	access.URL = o.nats
	venue, err := queue.Open(ctx, access, here.Cache, noteOverBar)
	if err != nil {
		return league.Runner{}, nil, nil, err
	}
	return league.Runner{Venue: venue, Jobs: min(cmp.Or(int(o.jobs), queue.MaxJobs), queue.MaxJobs)}, venue.Context(), venue.Close, nil
}

// noteOverBar prints a message in place of the progress bar, if there is one.
func noteOverBar(message string) {
	if term.IsTerminal(unix.Stderr) {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	notes(message)
}

// withCause replaces a cancellation that no signal brought about by its cause.
func withCause(ctx context.Context, err error) error {
	if _, interrupted := cli.Interrupted(ctx); !interrupted && errors.Is(err, context.Canceled) {
		return cmp.Or(context.Cause(ctx), err)
	}
	return err
}
