package command

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/internal/settings"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/queue"
)

// statusSettings is EX_CONFIG, on which agon-worker.service does not restart.
const statusSettings = 78

type workSettings struct {
	queue.Access
	Jobs     settings.Count `envconfig:"AGON_JOBS" desc:"games at once; unset gives each of a game's two bots a core"`
	CacheMiB settings.Count `envconfig:"AGON_CACHE_MIB" default:"4096" desc:"disk space for the bots that no game is using"`
}

func workCommand(*globals) *cobra.Command {
	s, badVariable := settings.Load[workSettings]()
	cmd := &cobra.Command{
		Use:   "work",
		Short: "Play games for tournaments that run elsewhere",
		Long: "Plays the games that \"agon run --nats\" hands out, until it is stopped.\n" +
			settings.Help(settings.Describe[workSettings]()) + "\nSee also: man agon-work",
		Args: arguments(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmp.Or(badVariable, s.Check()); err != nil {
				return cli.WithStatus(err, statusSettings)
			}
			err := work(cmd.Context(), s)
			if errors.Is(err, queue.ErrRefused) {
				return cli.WithStatus(err, statusSettings)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&s.URL, "nats", s.URL, "the NATS server's `URL`")
	cmd.Flags().Var(&s.Jobs, "jobs", "games at once (default: a core for each bot)")
	return cmd
}

func work(ctx context.Context, s workSettings) error {
	const usualSeats = 2 // the arena makes a larger game wait until it fits
	slots, remarks, err := arena.FitJobs(cmp.Or(int(s.Jobs), arena.FairJobs(usualSeats, catalog.DefaultMemory<<20)), usualSeats)
	if err != nil {
		return err
	}
	here, err := arena.Open()
	if err != nil {
		return err
	}
	defer here.Close()
	log := daemon.Logger()
	here.Note = func(message string) { log.Warn(message) }
	for _, remark := range append(remarks, arena.Warnings()...) {
		log.Warn(remark)
	}
	return queue.Worker{
		Access: s.Access, Venue: here, Cache: here.Cache, CacheBytes: int64(s.CacheMiB) << 20,
		Slots: slots, Log: log, Ready: func() { daemon.Ready(ctx) },
	}.Run(ctx)
}
