package command

import (
	"cmp"

	"github.com/spf13/cobra"

	"agon/league/store"
)

func gamesCommand(g *globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "games",
		Short: "List a tournament's games, one row a seat",
		Args:  arguments(cobra.NoArgs),
	}
	format := formatFlag(cmd)
	cmd.RunE = g.read(func(cmd *cobra.Command, _ []string, db *store.Store, tournament store.Tournament) error {
		t := newTable(cmd.OutOrStdout(), *format, "game", "seat", "bot", "score", "result", "fault", "cpu_seconds", "peak_mib")
		err := db.Games(tournament.ID, store.Filter{}, func(game store.Game) (err error) {
			for seat, r := range game.Result.Seats {
				fault := ""
				if r.Fault != nil {
					fault = r.Fault.Error()
				}
				err = cmp.Or(err, t.add(intCell(game.Number), intCell(seat), textCell(game.Bots[seat]), intCell(r.Score),
					textCell(game.Result.Outcome(seat)), textCell(fault), floatCell(r.CPU.Seconds(), 3), floatCell(mib(r.PeakMemory), 1)))
			}
			return cmp.Or(err, cmd.Context().Err())
		})
		if err != nil {
			return err
		}
		return t.close()
	})
	return cmd
}

func mib(bytes int64) float64 { return float64(bytes) / (1 << 20) }
