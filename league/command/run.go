package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/ipc/keeper"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/standings"
	"agon/league/store"
)

type runOptions struct {
	*globals
	settingFlags
	format       schedule.Format
	rounds, jobs settings.Count
	seed         uint64
	nats         string
	update       bool
	here         *arena.Arena // while hold runs
}

func runCommand(g *globals) *cobra.Command {
	o := &runOptions{globals: g, format: schedule.RoundRobin}
	cmd := &cobra.Command{
		Use:   "run GAME BOT...",
		Short: "Run a tournament, or resume one",
		Long: "Plays a tournament and prints its standings. The same command again resumes it.\n\n" +
			"GAME is one of " + strings.Join(catalog.Names(), ", ") + ", or the folder of your own (see agon new).\n" +
			"A BOT is an executable, a folder with an executable \"run\", or one of ours by name.\n" +
			"Ours are given AGON_THINK_TIME and AGON_THREADS; no other variable reaches a bot.\n\n" + natsHelp,
		Example:           "  agon run austerity shenzi banzai ed --rounds 20\n  agon run hex submissions/* hex-agent --clock 60s",
		Args:              arguments(cobra.MinimumNArgs(2)),
		ValidArgsFunction: completeGameAndBots,
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.run(cmd.Context(), cmd.OutOrStdout(), args[0], args[1:])
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(&o.rounds, "rounds", "rounds to play in all; raise it to extend a tournament (default 1)")
	cmd.Flags().BoolVar(&o.update, "update", false, "accept new, changed and missing bots, and play only the games that are now lacking")
	cmd.Flags().Var(&o.format, "format", "round-robin, gauntlet (the first bot meets all) or swiss")
	cmd.RegisterFlagCompletionFunc("format", completeWith(string(schedule.RoundRobin), string(schedule.Gauntlet), string(schedule.Swiss)))
	o.addPlayFlags(cmd)
	return cmd
}

// addPlayFlags defines what every command that plays stored games takes.
func (o *runOptions) addPlayFlags(cmd *cobra.Command) {
	cmd.Flags().Var(&o.jobs, "jobs", "games at once (default: a core for each bot)")
	cmd.Flags().Uint64Var(&o.seed, "seed", 0, "the seed of the deals (default: random)")
	cmd.Flags().StringVar(&o.nats, "nats", "", "hand the games to the workers of the NATS server at `URL`")
	o.addBotFlags(cmd)
	o.addGameFlags()
}

func (o *runOptions) run(ctx context.Context, out io.Writer, name string, bots []string) error {
	return o.hold(ctx, name, bots, nil, func(ctx context.Context, db *store.Store, run *league.Run, runner league.Runner) error {
		failure := play(ctx, run, runner)
		if _, unplayed := errors.AsType[*league.UnplayedError](failure); failure != nil && !unplayed {
			return failure
		}
		s, err := standings.Compute(db, run.ID)
		if err != nil {
			return err
		}
		return cmp.Or(showStandings(out, run.Tournament, s), failure)
	})
}

// A playing is the work of a command on a tournament that it has begun.
type playing func(context.Context, *store.Store, *league.Run, league.Runner) error

// hold enters the bots, opens the venue and the database, and begins or resumes
// the tournament for work. shape, if not nil, may first change the request.
func (o *runOptions) hold(ctx context.Context, name string, bots []string, shape func(*league.Request) error, work playing) error {
	here, game, err := openGame(name)
	if err != nil {
		return err
	}
	defer here.Close()
	o.here = here
	request, err := o.request(ctx, here, game, bots)
	if err == nil && shape != nil {
		err = shape(&request)
	}
	if err == nil {
		err = cmp.Or(request.Check(), o.checkSecrets(request))
	}
	if err != nil {
		return err
	}
	runner, ctx, closeVenue, err := o.runner(ctx, here, request)
	if err != nil {
		return err
	}
	defer closeVenue()
	db, err := store.Create(o.DB)
	if err != nil {
		return err
	}
	defer db.Close()
	run, err := league.Begin(db, request)
	if err != nil {
		return err
	}
	defer run.Close()
	return withCause(ctx, work(ctx, db, run, runner))
}

// request reads the settings and enters the bots, before the database is touched.
func (o *runOptions) request(ctx context.Context, here *arena.Arena, game catalog.Game, bots []string) (r league.Request, err error) {
	r = league.Request{Name: cmp.Or(o.name, string(game.Name)), Game: game, Format: o.format, Rounds: int(o.rounds), Update: o.update, Cache: here.Cache}
	if o.flags.Changed("seed") {
		r.Seed = &o.seed
	}
	if o.flags.Changed("rounds") && o.rounds == 0 || o.flags.Changed("jobs") && o.jobs == 0 {
		return r, errors.New("--rounds and --jobs must be more than 0")
	}
	if r.Settings, err = o.resolve(ctx, game, here.Cache); err != nil {
		return r, err
	}
	r.Game = game.With(r.Settings)
	if _, err := here.Referee(ctx, arena.Job{Game: game.Name, Settings: r.Settings}); err != nil {
		return r, err
	}
	entries := map[string]int{}
	for _, argument := range bots {
		bot, warning, err := here.Enter(r.Game, argument)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return r, err
		}
		if warning != "" {
			notes("warning: " + warning)
		}
		if entries[argument]++; bot.House && entries[argument] > 1 {
			bot.Name += fmt.Sprint("-", entries[argument])
		}
		r.Bots = append(r.Bots, bot)
	}
	return r, nil
}

// checkSecrets looks for what bots could read although they should not.
func (o *runOptions) checkSecrets(r league.Request) error {
	open := keeper.Confinement{Read: r.Settings.Allow}
	if open.Opens(o.DB) {
		notes("warning: the database " + o.DB + " lies in a folder that bots may read")
	}
	if game := r.Game.Origin; game != "" {
		if open.Opens(game) {
			notes("warning: the game " + game + " lies in a folder that bots may read")
		}
		if at := slices.IndexFunc(r.Bots, func(bot arena.Bot) bool { return !bot.House && keeper.Holds(game, bot.Origin) }); at >= 0 {
			notes("warning: " + r.Bots[at].Name + " lies inside the game's folder, so a change to it changes the game, and the tournament cannot then be resumed")
		}
	}
	for _, bot := range r.Bots {
		if keeper.Holds(bot.Origin, o.DB) {
			return hint.With(fmt.Errorf("the database %s would be inside the bot %s", o.DB, bot.Name), "name another with --db")
		}
		if !bot.House && open.Opens(bot.Origin) {
			notes("warning: " + bot.Origin + " lies in a folder that its rivals may read")
		}
	}
	return nil
}

func (o *runOptions) localRunner(here *arena.Arena, r league.Request) (league.Runner, error) {
	wanted := cmp.Or(int(o.jobs), fairJobs(r.Game.Seats, r.Settings))
	jobs, remarks, err := arena.FitJobs(wanted, arena.Programs(r.Game.Seats, r.Settings))
	notes(append(remarks, arena.Warnings()...)...)
	return league.Runner{Venue: here, Jobs: jobs}, err
}

// fairJobs is how many games fit on this machine, with the cores that each seat is to have.
func fairJobs(seats int, s catalog.Settings) int {
	if s.Cores == settings.AllCores {
		return 1
	}
	cores := max(1, int(s.Cores))
	return arena.FairJobs(seats*cores, arena.Limits(s).Memory/int64(cores))
}

// play plays what is left of the tournament, with a progress bar on a terminal.
func play(ctx context.Context, run *league.Run, runner league.Runner) error {
	for _, change := range run.Changes {
		notes("update: " + change)
	}
	if len(run.Rebuilt) > 0 {
		notes("these bots of ours go on in this release's build, and keep their games: " + strings.Join(run.Rebuilt, ", "))
	}
	if run.Played > 0 {
		notes(fmt.Sprintf("resuming %s: %d of %d games are stored", run.Name, run.Played, run.Planned))
	}
	bar := newProgress("games", run.Planned-run.Played)
	err := run.Play(ctx, withNotes(runner, bar.note), func() {
		run.Played++
		bar.advance()
	})
	bar.clear()
	if _, unplayed := errors.AsType[*league.UnplayedError](err); unplayed {
		advice := "nobody was charged; the same command plays what is missing"
		if run.Rules.Settings.Folder != "" {
			advice += ", but a corrected referee needs a new tournament (--name)"
		}
		return hint.With(err, advice)
	}
	if err != nil {
		notes(fmt.Sprintf("%d of %d games are stored; the same command resumes", run.Played, run.Planned))
	}
	return err
}

// withNotes has the runner, and its venue if that is this machine, report through note.
func withNotes(runner league.Runner, note func(string)) league.Runner {
	runner.Note = note
	if here, isLocal := runner.Venue.(*arena.Arena); isLocal {
		here.Note = note
	}
	return runner
}
