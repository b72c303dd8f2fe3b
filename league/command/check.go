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
		Use:   "check GAME BOT",
		Short: "Try a bot in ordinary and awkward situations",
		Long: "Plays a bot, confined as in a tournament, through ordinary and awkward but legal situations.\n" +
			"For a failure it shows the exchange and what was expected. It exits 0 only if all pass.",
		Example:           "  agon check reversi ./my-client --protocol 2",
		Args:              arguments(cobra.ExactArgs(2)),
		ValidArgsFunction: completeGameAndBots,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runCheck(cmd.Context(), cmd.OutOrStdout(), &f, args[0], args[1])
		},
	}
	cmd.Flags().SortFlags = false
	f.addBotFlags(cmd)
	f.addGameFlags()
	return cmd
}

func runCheck(ctx context.Context, out io.Writer, f *settingFlags, name, argument string) error {
	here, err := arena.Open()
	if err != nil {
		return err
	}
	defer here.Close()
	game, err := catalog.Open(name, here.Cache)
	if err != nil {
		return err
	}
	s, err := f.resolve(ctx, game, here.Cache)
	if err != nil {
		return err
	}
	game.Checks = game.Checks.Respecting(f.given)
	if f.flags.Changed("clock") {
		game.Defaults.Clock = s.Clock
	} else {
		s.Clock = check.Clock(game)
	}
	if _, err := here.Referee(ctx, arena.Job{Game: game.Name, Settings: s}); err != nil {
		return err
	}
	bot, _, err := here.Enter(game.With(s), argument)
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
