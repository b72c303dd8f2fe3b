package command

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/check"
)

func checkCommand(*globals) *cobra.Command {
	var f settingFlags
	cmd := &cobra.Command{
		Use:   "check GAME [BOT]",
		Short: "Try a bot in ordinary and awkward situations, or test a game of your own",
		Long: "Plays a bot, confined as in a tournament, through ordinary and awkward but legal situations.\n" +
			"For a failure it shows the exchange and what was expected. It exits 0 only if all pass.\n" +
			"Without a BOT it tests a folder's game: that it ends, follows its seed and survives broken bots.",
		Example:           "  agon check reversi ./my-client --protocol 2\n  agon check ./nim",
		Args:              arguments(cobra.RangeArgs(1, 2)),
		ValidArgsFunction: completeGameAndBots,
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := catalog.Find(catalog.Name(args[0])); err == nil && len(args) == 1 {
				return usageError(cmd, fmt.Errorf("%s is built in, so name a bot to check", args[0]))
			}
			return runCheck(cmd.Context(), cmd.OutOrStdout(), &f, args[0], args[1:])
		},
	}
	cmd.Flags().SortFlags = false
	f.addBotFlags(cmd)
	f.addGameFlags()
	return cmd
}

func runCheck(ctx context.Context, out io.Writer, f *settingFlags, name string, bots []string) error {
	here, game, err := openGame(name)
	if err != nil {
		return err
	}
	defer here.Close()
	s, err := f.resolve(ctx, game, here.Cache)
	if err != nil {
		return err
	}
	game, s = f.forChecks(game, s)
	if _, err := here.Referee(ctx, arena.Job{Game: game.Name, Settings: s}); err != nil {
		return err
	}
	if len(bots) == 0 {
		return checkRules(ctx, out, here, game.With(s), s, f.flags.Changed("seats"))
	}
	bot, _, err := here.Enter(game.With(s), bots[0])
	if err != nil {
		return err
	}
	notes(arena.Warnings()...)
	failed, total, err := check.Run(ctx, here, game, s, bot, out)
	if err == nil && failed > 0 {
		err = fmt.Errorf("%s failed %d of %d checks", bot.Name, failed, total)
	}
	return err
}

// checkRules tests a folder's game with each number of seats, or with the one chosen.
func checkRules(ctx context.Context, out io.Writer, here *arena.Arena, game catalog.Game, s catalog.Settings, seatsChosen bool) error {
	if seatsChosen {
		game.MinSeats, game.MaxSeats = game.Seats, game.Seats
	}
	notes(arena.Warnings()...)
	failed, total, err := check.Rules(ctx, here, game, s, out)
	if err == nil && failed > 0 {
		err = fmt.Errorf("%s failed %d of %d checks", game.Name, failed, total)
	}
	return err
}

// forChecks keeps checks to the settings that the command line gives, and
// shortens the clock if it gives none.
func (f *settingFlags) forChecks(game catalog.Game, s catalog.Settings) (catalog.Game, catalog.Settings) {
	game.Checks = game.Checks.Respecting(f.given)
	if f.flags.Changed("clock") {
		game.Defaults.Clock = s.Clock
	} else {
		s.Clock = check.Clock(game)
	}
	return game, s
}
