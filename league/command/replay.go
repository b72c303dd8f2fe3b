package command

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"agon/game"
	"agon/internal/cli"
	"agon/internal/text"
	"agon/league/catalog"
	"agon/league/store"
)

func replayCommand(g *globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay N",
		Short: "Show game N move by move, with what each bot printed",
		Args:  arguments(cobra.ExactArgs(1)),
	}
	step := cmd.Flags().Bool("step", false, "wait for Enter after each move")
	cmd.RunE = g.read(func(cmd *cobra.Command, args []string, db *store.Store, t store.Tournament) error {
		number, err := strconv.Atoi(args[0])
		if err != nil || number < 1 {
			return usageError(cmd, fmt.Errorf("%s is not a game's number", text.Excerpt(args[0])))
		}
		definition, err := catalog.For(t.Game, t.Rules.Settings)
		if err != nil {
			return err
		}
		stored, err := db.Game(t.ID, number)
		if err != nil {
			return err
		}
		w := cmd.OutOrStdout()
		fmt.Fprintf(w, "%s, game %d: %s\n", text.Line(t.Name), number, text.Line(strings.Join(stored.Bots, " v ")))
		showProvenance(w, t, stored)
		if len(stored.Result.Record) > 0 {
			if err := showMoves(cmd.Context(), w, definition.Replay, stored.Result.Record, *step); err != nil {
				return err
			}
		}
		return showSeats(w, stored)
	})
	return cmd
}

// showProvenance says which versions played, and under which guards. A game
// from before either was recorded has nothing to add.
func showProvenance(w io.Writer, t store.Tournament, stored store.Game) {
	var versions, guards []string
	for _, guard := range stored.Result.Guards {
		guards = append(guards, string(guard))
	}
	for seat, version := range stored.Versions {
		versions = append(versions, fmt.Sprintf("%s %d (%s)", stored.Bots[seat], version.Number, version.Hash.Short()))
	}
	if t.Rules.Updates > 0 || guards != nil {
		fmt.Fprintf(w, "Versions: %s\n", text.Line(strings.Join(versions, ", ")))
	}
	if guards != nil {
		fmt.Fprintf(w, "Guards: %s\n", text.Line(strings.Join(guards, ", ")))
	}
	if stored.Superseded {
		fmt.Fprintln(w, "This game is superseded: one of its bots has been replaced or withdrawn, so it does not count.")
	}
}

func showMoves(ctx context.Context, w io.Writer, replay game.Replayer, record game.Record, pause bool) (err error) {
	keys, move := bufio.NewReader(os.Stdin), 0
	replayErr := replay(record, func(step game.Step) bool {
		_, err = fmt.Fprintf(w, "\n[%d] %s\n%s\n", move, text.Line(step.Note), text.Block(strings.TrimRight(step.Position.String(), "\n")))
		move++
		if pause {
			_, end := cli.Await(ctx, func() (string, error) { return keys.ReadString('\n') })
			pause = end == nil
		}
		return err == nil && ctx.Err() == nil
	})
	return cmp.Or(replayErr, ctx.Err(), err)
}

func showSeats(w io.Writer, stored store.Game) error {
	var b strings.Builder
	for seat, r := range stored.Result.Seats {
		if len(r.Log) > 0 {
			fmt.Fprintf(&b, "\n--- stderr of %s (seat %d) ---\n%s\n", text.Line(stored.Bots[seat]), seat, text.Block(strings.TrimRight(string(r.Log), "\n")))
		}
	}
	b.WriteString("\n")
	for seat, r := range stored.Result.Seats {
		fmt.Fprintf(&b, "Seat %d, %s: %s, score %d (%.3f s of CPU, %.1f MiB)\n",
			seat, text.Line(stored.Bots[seat]), stored.Result.Outcome(seat), r.Score, r.CPU.Seconds(), mib(r.PeakMemory))
		if r.Fault != nil {
			fmt.Fprintf(&b, "  fault: %s\n", text.Line(r.Fault.Error()))
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}
