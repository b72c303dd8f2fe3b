// Package command is the agon program's command line, one file a command.
package command

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/league/store"
)

// Program describes agon.
var Program = cli.Program{
	Name:  "agon",
	About: "Runs tournaments between students' bots, in five courses' games or in your own, and ranks them.",
}

// globals are the flags that every command takes.
type globals struct {
	DB   string `envconfig:"AGON_DB" default:"agon.db" desc:"the database"`
	name string
}

// commands lists them in the order of --help.
var commands = []func(*globals) *cobra.Command{
	collectCommand,
	runCommand,
	compareCommand,
	standingsCommand,
	gamesCommand,
	replayCommand,
	listCommand,
	checkCommand,
	gradeCommand,
	playCommand,
	newCommand,
	doctorCommand,
	reportCommand,
	serveCommand,
	workCommand,
	backupCommand,
}

// Execute runs the command that args name.
func Execute(ctx context.Context, args []string) error {
	g, err := settings.Load[globals]()
	if err != nil {
		return err
	}
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:           Program.Name,
		Long:          Program.About + "\n" + settings.Help(settings.Describe[globals]()) + "\nSee also: man agon",
		Example:       "  agon run austerity shenzi banzai ed --rounds 20\n  agon check hex ./my-agent",
		Version:       cli.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("agon (Agon) {{.Version}}\n")
	root.SetFlagErrorFunc(usageError)
	root.PersistentFlags().StringVar(&g.DB, "db", g.DB, "the database `FILE`")
	root.PersistentFlags().StringVar(&g.name, "name", "", "the tournament's `NAME` (default: the game's for run, GAME-marks for grade, else the latest)")
	root.RegisterFlagCompletionFunc("name", g.completeNames)
	for _, command := range commands {
		root.AddCommand(command(&g))
	}
	root.SetArgs(args)
	root.SetOut(cli.Stdout(ctx))
	return root.ExecuteContext(ctx)
}

func usageError(cmd *cobra.Command, err error) error {
	return hint.With(err, fmt.Sprintf("usage: %s; see %s --help", cmd.UseLine(), cmd.CommandPath()))
}

// arguments gives a check of a command's arguments the usage as its hint.
func arguments(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error { return usageError(cmd, check(cmd, args)) }
}

// A reading is the work of a command that reads one tournament.
type reading func(cmd *cobra.Command, args []string, db *store.Store, t store.Tournament) error

// read opens the database and finds the tournament for it.
func (g *globals) read(work reading) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		db, err := store.Open(g.DB)
		if err != nil {
			return err
		}
		defer db.Close()
		t, err := db.Find(g.name)
		if err != nil {
			return err
		}
		return work(cmd, args, db, t)
	}
}

func (g *globals) completeNames(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
	if db, err := store.Open(g.DB); err == nil {
		defer db.Close()
		all, _ := db.Tournaments()
		for _, t := range all {
			names = append(names, t.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func completeWith(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

func notes(messages ...string) {
	for _, message := range messages {
		Program.Note(message)
	}
}
