package command

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"agon/internal/cli"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/compare"
	"agon/league/internal/gamedef"
	"agon/league/schedule"
	"agon/league/store"
)

// The limits of a comparison's flags.
const (
	maxCompareGames = 1_000_000
	maxElo          = 1000
)

// compareStatus is the exit status for each verdict. An error has 1.
var compareStatus = map[compare.Verdict]int{compare.Yes: 0, compare.No: 2, compare.OutOfGames: 3, compare.OnlyRepeats: 4}

type compareOptions struct {
	runOptions
	question compare.Question
	maxGames settings.Count
}

func compareCommand(g *globals) *cobra.Command {
	o := &compareOptions{runOptions: runOptions{globals: g, format: schedule.Panel}, maxGames: 10_000}
	cmd := &cobra.Command{
		Use:   "compare GAME NEW OLD",
		Short: "Find out whether a new bot is stronger than an old one",
		Long: "Plays NEW against OLD, in each seat on each deal, until a sequential test decides.\n" +
			"The same command again resumes. GAME and the bots are as for agon run.\n\n" +
			"The exit status is 0 if NEW is stronger, 2 if it is not, 3 if --max-games were too few,\n" +
			"4 if the games only repeat, and 1 on an error.",
		Example:           "  agon compare reversi ./today ./yesterday --clock 200ms\n  agon compare dice ./tidied ./old --elo0 -20 --elo1 0",
		Args:              arguments(cobra.ExactArgs(3)),
		ValidArgsFunction: completeGameAndBots,
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.compare(cmd.Context(), cmd.OutOrStdout(), args[0], args[1:])
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Float64Var(&o.question.Elo0, "elo0", 0, "the lead, in `ELO`, at which the answer should be no")
	cmd.Flags().Float64Var(&o.question.Elo1, "elo1", 30, "the lead, in `ELO`, at which the answer should be yes")
	cmd.Flags().Var(&o.maxGames, "max-games", "give up after so many games")
	o.addPlayFlags(cmd)
	return cmd
}

func (o *compareOptions) compare(ctx context.Context, out io.Writer, game string, bots []string) error {
	if q := o.question; !(q.Elo0 < q.Elo1 && math.Abs(q.Elo0) <= maxElo && math.Abs(q.Elo1) <= maxElo) {
		return fmt.Errorf("--elo0 is %g and --elo1 is %g, but --elo0 must be the lower, and both from -%d to %d", q.Elo0, q.Elo1, maxElo, maxElo)
	}
	shape := func(r *league.Request) error { return o.shape(r, bots) }
	return o.hold(ctx, game, bots, shape, func(ctx context.Context, db *store.Store, run *league.Run, runner league.Runner) error {
		if run.Played > 0 {
			notes(fmt.Sprintf("resuming %s: %d games are stored", run.Name, run.Played))
		}
		line := newStatusLine()
		m, err := compare.Play(ctx, db, run, withNotes(runner, line.note), o.question, func(m *compare.Match) { line.show(m.Status()) })
		line.clear()
		if errors.Is(err, context.Canceled) {
			notes(m.Status() + "; the same command resumes")
		}
		if err != nil {
			return err
		}
		return conclude(out, run.Tournament, m)
	})
}

// shape turns the request for a tournament into that for a comparison.
func (o *compareOptions) shape(r *league.Request, arguments []string) error {
	seats := r.Game.Seats
	if int(o.maxGames) < seats || o.maxGames > maxCompareGames {
		return fmt.Errorf("--max-games is %d, but must be from %d, which is one deal, to %d", o.maxGames, seats, maxCompareGames)
	}
	o.question.Seats, o.question.MaxDeals = seats, int(o.maxGames)/seats
	nameApart(&r.Bots[compare.New], &r.Bots[compare.Old], arguments)
	r.Rounds, r.Opponents, r.Frozen = o.question.MaxDeals, map[string]int{r.Bots[compare.Old].Name: 0}, true
	r.Settings = o.varied(r.Game, r.Settings)
	r.Name = cmp.Or(o.name, comparisonName(*r))
	return nil
}

// varied is Game.Varied, but for the numbers that the command line gives.
func (f *settingFlags) varied(game catalog.Game, s catalog.Settings) catalog.Settings {
	varied := game.Varied(s)
	for _, param := range game.Params {
		if param.Type == gamedef.CountType && f.given(param.Name) {
			varied.SetCount(param.Name, s.Count(param.Name))
		}
	}
	return varied
}

// nameApart tells two versions of one program apart, as in new/bot and old/bot.
func nameApart(newBot, oldBot *arena.Bot, arguments []string) {
	if newBot.Name != oldBot.Name {
		return
	}
	newBot.Name, oldBot.Name = filepath.Clean(arguments[compare.New]), filepath.Clean(arguments[compare.Old])
	if newBot.Name == oldBot.Name {
		oldBot.Name += "-2"
	}
}

// comparisonName depends on all that shapes the games. So the same command
// resumes, and after an edit to a bot it starts afresh.
func comparisonName(r league.Request) string {
	sum := sha256.New()
	encoder := json.NewEncoder(sum) // none of these can fail
	encoder.Encode(r.Game.Name)
	encoder.Encode(r.Settings)
	encoder.Encode(r.Seed)
	for _, bot := range r.Bots {
		bot.Path = "" // ./bot and bot are the same
		encoder.Encode(bot)
	}
	return fmt.Sprintf("compare-%.4x", sum.Sum(nil))
}

// conclude prints the verdict last, and returns its exit status.
func conclude(out io.Writer, t store.Tournament, m *compare.Match) error {
	notes(m.Status())
	for bot, faults := range m.Faults {
		if faults > 0 {
			notes(fmt.Sprintf("%s had a fault in %d of the games; agon games --name %q gives the reasons", t.Rules.Bots[bot].Name, faults, t.Name))
		}
	}
	if m.Skipped > 0 {
		notes(fmt.Sprintf("%d of the deals could not be played, and are left out", m.Skipped))
	}
	switch m.Verdict {
	case compare.OutOfGames:
		notes("hint: the same command with a higher --max-games goes on from here")
	case compare.OnlyRepeats:
		notes("hint: the bots use little or no chance, and the deals do not vary these games enough; let both choose their first few moves at random, or try other settings")
	}
	if _, err := fmt.Fprintln(out, text.Line(m.Sentence(t.Rules.Bots[compare.New].Name, t.Rules.Bots[compare.Old].Name))); err != nil {
		return err
	}
	return cli.WithStatus(cli.ErrDone, compareStatus[m.Verdict])
}
