package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"agon/internal/text"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/exhibit"
	"agon/league/store"
)

// atKeyboard stands for a person among the bots.
const atKeyboard = "-"

type playOptions struct {
	settingFlags
	exhibit.Options
	seed uint64
}

func playCommand(*globals) *cobra.Command {
	o := &playOptions{Options: exhibit.Options{Keyboard: os.Stdin}}
	cmd := &cobra.Command{
		Use:   "play GAME BOT...",
		Short: "Play one game in the terminal, and show every line that passes",
		Long: "Plays one game with the bots in seat order, and stores nothing. < is to a bot, and > is from it.\n" +
			"A BOT written as - is you: type the lines that a bot would send. See man agon-play.",
		Example:           "  agon play ./nim - random\n  agon play reversi ./my-client reversi-client",
		Args:              arguments(cobra.MinimumNArgs(2)),
		ValidArgsFunction: completeGameAndBots,
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.run(cmd.Context(), cmd.OutOrStdout(), args[0], args[1:])
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Uint64Var(&o.seed, "seed", 0, "the seed of the deal (default: random)")
	cmd.Flags().BoolVar(&o.Referee, "referee", false, "also show the lines and the stderr of a folder's referee")
	cmd.Flags().BoolVar(&o.Quiet, "quiet", false, "leave out the bots' lines")
	o.addBotFlags(cmd)
	o.addGameFlags()
	return cmd
}

func (o *playOptions) run(ctx context.Context, out io.Writer, name string, bots []string) error {
	here, game, err := openGame(name)
	if err != nil {
		return err
	}
	defer here.Close()
	job, err := o.job(ctx, here, game, bots)
	if err != nil {
		return err
	}
	var names []string
	for _, bot := range job.Bots {
		names = append(names, bot.Name)
	}
	notes(arena.Warnings()...)
	fmt.Fprintf(out, "%s, seed %d: %s\n", text.Line(game.Title), job.Seed, text.Line(strings.Join(names, " v ")))
	result, err := exhibit.Play(ctx, here, game.With(job.Settings), job, o.Options, out)
	if err != nil {
		return err
	}
	return showSeats(out, store.Game{Bots: names, Result: result})
}

func (o *playOptions) job(ctx context.Context, here *arena.Arena, game catalog.Game, bots []string) (job arena.Job, err error) {
	job = arena.Job{Game: game.Name, Seed: o.seed}
	if !o.flags.Changed("seed") {
		job.Seed = uint64(rand.Int32())
	}
	if !o.flags.Changed("seats") && game.MinSeats < game.MaxSeats {
		o.flags.Set("seats", fmt.Sprint(min(max(len(bots), game.MinSeats), game.MaxSeats)))
	}
	if job.Settings, err = o.resolve(ctx, game, here.Cache); err != nil {
		return job, err
	}
	if seats := game.With(job.Settings).Seats; len(bots) != seats {
		return job, fmt.Errorf("this game of %s takes %d players, not %d", text.Line(game.Title), seats, len(bots))
	}
	for seat, argument := range bots {
		bot, warning := arena.Bot{Name: "you"}, ""
		switch {
		case argument != atKeyboard:
			bot, warning, err = here.Enter(game.With(job.Settings), argument)
		case game.Checks.Describe != nil:
			err = errors.New("a person cannot play " + game.Title + ", whose messages are not lines of text")
		default:
			o.People = append(o.People, seat)
		}
		if err != nil {
			return job, err
		}
		if warning != "" {
			notes("warning: " + warning)
		}
		job.Bots = append(job.Bots, bot)
	}
	return job, nil
}
