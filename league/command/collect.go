package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"agon/hub"
	"agon/internal/cli"
	"agon/internal/settings"
	"agon/ipc/keeper"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/collect"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/folder/manifest"
	"agon/league/internal/team"
)

const (
	buildThreads  = 256
	buildLogLimit = 256 << 10
)

type collectOptions struct {
	collect.Options
	format             *outputFormat
	overrides, before  string
	jobs, memory, disk settings.Count
	time               settings.Duration
	allow, env         []string
}

func collectCommand(*globals) *cobra.Command {
	o := &collectOptions{memory: 2048, disk: 1024, time: settings.Duration(5 * time.Minute), jobs: settings.Count(runtime.GOMAXPROCS(0))}
	cmd := &cobra.Command{
		Use:   "collect GAME SOURCE... --into DIR",
		Short: "Unpack and build a class's submissions",
		Long: "Makes a folder in DIR for each team, so that agon run GAME DIR/* works. Run again, it builds only what changed.\n\n" +
			"A SOURCE is a Moodle, Canvas, Blackboard or Gradescope download, a folder of submissions,\n" +
			"or a CSV file of teams and git URLs. Builds are confined, and have no network.\n\nSee also: man agon-collect",
		Example: "  agon collect reversi download.zip --into class\n" +
			"  agon collect hex teams.csv --before '2027-01-31 23:59' --build 'make agent' --into class",
		Args: arguments(cobra.MinimumNArgs(2)),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return completeGameAndBots(cmd, args, prefix)
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Sources = args[1:]; o.Into == "" {
				return usageError(cmd, errors.New("--into must name the folder to fill"))
			}
			return o.run(cmd.Context(), cmd.OutOrStdout(), args[0])
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&o.Into, "into", "", "the `DIR` that gets a folder for each team")
	f.BoolVar(&o.One, "one", false, "each SOURCE is one team's submission")
	f.StringVar(&o.Tag, "tag", "", "take the commit with this `TAG` from each repository")
	f.StringVar(&o.before, "before", "", "take each repository's last commit up to `TIME`, such as '2027-01-31 23:59'")
	f.StringVar(&o.Build, "build", "", "the shell `COMMAND` that builds a submission (default: guessed)")
	f.StringVar(&o.Program, "program", "", "the `NAME` of the file or Java class to start (default: guessed)")
	f.StringVar(&o.Run, "run", "", "the shell `COMMAND` that starts a bot, before its arguments")
	f.StringVar(&o.overrides, "overrides", "", "the TOML `FILE` that sets build, program or run for single teams")
	f.BoolVar(&o.Retry, "retry", false, "build the teams that failed again, although nothing has changed")
	f.Var(&o.jobs, "jobs", "builds at once")
	f.Var(&o.time, "time", "the limit on each command of a build")
	f.Var(&o.memory, "memory", "each build's limit on resident memory, in MiB")
	f.Var(&o.disk, "disk", "each build's limit on all that it writes, in MiB")
	f.StringArrayVar(&o.allow, "allow", nil, "let builds read and run what is in `DIR`, such as a compiler")
	f.StringArrayVar(&o.env, "env", nil, "give every build the variable `NAME=VALUE`")
	o.format = formatFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("run", "program")
	cmd.MarkFlagDirname("into")
	cmd.MarkFlagDirname("allow")
	return cmd
}

func (o *collectOptions) run(ctx context.Context, out io.Writer, argument string) error {
	if err := o.check(ctx); err != nil {
		return err
	}
	here, game, err := openGame(argument)
	if err != nil {
		return err
	}
	defer here.Close()
	if err := o.fit(game); err != nil {
		return err
	}
	notes(arena.Warnings()...)
	o.buildIn(here)

	var bar progress
	o.Note = func(note string) { bar.note(note) }
	o.Progress = func(done, total int) {
		if done == 1 {
			bar = newProgress("teams", total)
		}
		bar.advance()
	}
	results, err := collect.Run(ctx, o.Options)
	if bar.clear(); err != nil {
		return err
	}
	return showTeams(out, *o.format, results)
}

func (o *collectOptions) check(ctx context.Context) (err error) {
	if o.jobs == 0 || o.time == 0 || o.memory == 0 || o.disk == 0 {
		return errors.New("--jobs, --time, --memory and --disk must be more than 0")
	}
	if err := source.CheckTag(o.Tag); err != nil {
		return fmt.Errorf("--tag: %w", err)
	}
	if o.before != "" {
		if o.Before, err = source.ParseDeadline(o.before); err != nil {
			return fmt.Errorf("--before %q is %w", o.before, err)
		}
	}
	if o.overrides != "" {
		if o.Overrides, err = cli.Await(ctx, func() (collect.Overrides, error) { return collect.ReadOverrides(o.overrides) }); err != nil {
			return err
		}
	}
	if err := checkEnv(o.env); err != nil {
		return err
	}
	o.allow, err = arena.Allowed(o.allow, Program.Note)
	return err
}

// fit takes from the game what bears on a team's folder.
func (o *collectOptions) fit(game catalog.Game) (err error) {
	for _, house := range game.House {
		o.Reserved = append(o.Reserved, house.Name)
	}
	if game.Origin == "" {
		return nil
	}
	o.Kit, err = unpack.ListFolder(filepath.Join(game.Origin, manifest.KitDir), nil)
	o.Harness = game.Run != nil || slices.ContainsFunc(o.Kit, func(e unpack.Entry) bool { return e.Name == "run" })
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (o *collectOptions) buildIn(here *arena.Arena) {
	limits := keeper.Limits{Threads: buildThreads, Memory: int64(o.memory) << 20, Disk: int64(o.disk) << 20}
	here.Options.LogLimit = buildLogLimit
	o.Jobs, o.Setting, o.Limits = int(o.jobs), fmt.Sprintf("%q %q", o.allow, o.env), fmt.Sprint(o.time, o.memory, o.disk)
	o.Runner = func(ctx context.Context, c build.Command) (hub.SeatResult, error) {
		return here.Run(ctx, arena.Task{
			Dir: c.Dir, Args: c.Args, Env: slices.Concat(c.Env, o.env), Allow: slices.Concat(c.Allow, o.allow),
			Time: time.Duration(o.time), Limits: limits,
		})
	}
}

func showTeams(out io.Writer, format outputFormat, results []collect.Result) error {
	t := newTable(out, format, "team", "id", "name", "status", "reason")
	failed, unchanged := 0, 0
	for _, r := range results {
		t.add(textCell(r.Team), textCell(r.ID), textCell(r.Name), textCell(r.Status), textCell(r.Reason))
		if r.Status == team.Failed {
			failed++
		}
		if r.Unchanged {
			unchanged++
		}
	}
	if err := t.close(); err != nil {
		return err
	}
	notes(fmt.Sprintf("%d ready, %d failed, %d unchanged", len(results)-failed, failed, unchanged))
	if failed > 0 {
		notes("each team's folder has its build log in " + team.Folder + "/build.log")
	}
	return nil
}
