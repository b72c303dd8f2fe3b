package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"agon/league"
	"agon/league/internal/grade"
	"agon/league/internal/sheet"
	"agon/league/schedule"
	"agon/league/store"
)

type gradeOptions struct {
	runOptions
	output                                   *outputFormat
	sheet, out, column, gradescope, feedback string
}

func gradeCommand(g *globals) *cobra.Command {
	o := &gradeOptions{runOptions: runOptions{globals: g, format: schedule.Panel}}
	cmd := &cobra.Command{
		Use:   "grade GAME RUBRIC BOT...",
		Short: "Mark each bot against fixed opponents",
		Long: "Plays each bot against the rubric's opponents, on the same deals, and prints its mark.\n" +
			"The same command again resumes. A RUBRIC is a TOML file such as:\n\n" +
			"  check = 2          # marks for passing agon check\n\n" +
			"  [[opponent]]\n" +
			"  bot = \"./greedy\"   # a path from this file, or one of ours, as NAME or NAME@LEVEL\n" +
			"  rounds = 5\n" +
			"  marks = 8\n" +
			"  full = 0.9         # the share of the points that earns all 8\n\n" + natsHelp + "\nSee also: man agon-grade",
		Example: "  agon grade reversi rubric.toml class/* --sheet grades.csv --out marked.csv --feedback pages",
		Args:    arguments(cobra.MinimumNArgs(3)),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 1 {
				return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
			}
			return completeGameAndBots(cmd, args, prefix)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.checkFlags(len(args[2:])); err != nil {
				return usageError(cmd, err)
			}
			return o.grade(cmd.Context(), cmd.OutOrStdout(), args[0], args[1], args[2:])
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	o.output = formatFlag(cmd)
	flags.StringVar(&o.sheet, "sheet", "", "fill in this Moodle or Canvas grade sheet, a CSV `FILE`")
	flags.StringVar(&o.out, "out", "", "write the filled-in sheet to `FILE`")
	flags.StringVar(&o.column, "column", "", "the `HEADER` of the sheet's column for the marks (default: found)")
	flags.StringVar(&o.gradescope, "gradescope", "", "write Gradescope's results.json for one bot to `FILE`")
	flags.StringVar(&o.feedback, "feedback", "", "write a page for each team into `DIR`")
	flags.Var(&o.rounds, "rounds", "rounds against each opponent (default: the rubric's)")
	flags.BoolVar(&o.update, "update", false, "accept new, changed and missing bots, and play only the games that are now lacking")
	o.addPlayFlags(cmd)
	flags.Lookup("seed").Usage = "the seed of the deals (default: the rubric's)"
	cmd.MarkFlagDirname("feedback")
	return cmd
}

func (o *gradeOptions) checkFlags(bots int) error {
	for _, name := range []string{"sheet", "out", "column", "gradescope", "feedback"} {
		if flag := o.flags.Lookup(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	switch {
	case (o.sheet == "") != (o.out == ""):
		return errors.New("--sheet and --out go together")
	case o.column != "" && o.sheet == "":
		return errors.New("--column needs --sheet")
	case o.gradescope != "" && bots > 1:
		return fmt.Errorf("--gradescope is for one bot, not %d", bots)
	case o.rounds > grade.MaxRounds:
		return fmt.Errorf("--rounds must be at most %d", grade.MaxRounds)
	}
	return nil
}

func (o *gradeOptions) grade(ctx context.Context, out io.Writer, game, rubricFile string, bots []string) error {
	rubric, err := grade.Load(rubricFile)
	if err != nil {
		return err
	}
	for i := range rubric.Lines {
		rubric.Lines[i].Rounds = cmp.Or(int(o.rounds), rubric.Lines[i].Rounds)
	}
	if o.sheet != "" { // so that a wrong sheet is refused before hours of play
		if _, err := sheet.Open(o.sheet, o.column); err != nil {
			return err
		}
	}
	marking := grade.Marking{Rubric: rubric}
	var cards []grade.Card
	var toCheck league.Request
	shape := func(r *league.Request) (err error) {
		if marking.Opponents, cards, err = o.formPanel(r, rubric, rubricFile); err != nil {
			return err
		}
		r.Name, r.Seed, r.Rounds = cmp.Or(o.name, string(r.Game.Name)+"-marks"), cmp.Or(r.Seed, &rubric.Seed), 0
		toCheck = *r
		toCheck.Bots = r.Bots[:len(cards)]
		r.Settings = o.varied(r.Game, r.Settings)
		return nil
	}
	return o.hold(ctx, game, bots, shape, func(ctx context.Context, db *store.Store, run *league.Run, runner league.Runner) error {
		failure := play(ctx, run, runner)
		if _, unplayed := errors.AsType[*league.UnplayedError](failure); failure != nil && !unplayed {
			return failure
		}
		if rubric.Check > 0 || o.feedback != "" {
			if err := o.checkAll(ctx, db, run.ID, toCheck, runner); err != nil {
				return err
			}
		}
		marking.DB, marking.Tournament, marking.Seats = db, run.Tournament, toCheck.Game.Seats
		return cmp.Or(o.handOut(ctx, out, marking, cards), failure)
	})
}
