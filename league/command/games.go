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
	versions := cmd.Flags().Bool("versions", false, "add each bot's version, and whether the game counts (default: in JSON, and after an --update)")
	cmd.RunE = g.read(func(cmd *cobra.Command, _ []string, db *store.Store, tournament store.Tournament) error {
		columns := []string{"game", "seat", "bot", "score", "result", "fault", "cpu_seconds", "peak_mib"}
		if !cmd.Flags().Changed("versions") {
			*versions = *format == asJSON || tournament.Rules.Updates > 0
		}
		if *versions {
			columns = append(columns, "version", "hash", "status")
		}
		t := newTable(cmd.OutOrStdout(), *format, columns...)
		err := db.Games(tournament.ID, store.Filter{Current: !*versions}, func(game store.Game) (err error) {
			for seat, r := range game.Result.Seats {
				fault := ""
				if r.Fault != nil {
					fault = r.Fault.Error()
				}
				cells := []cell{intCell(game.Number), intCell(seat), textCell(game.Bots[seat]), intCell(r.Score),
					textCell(game.Result.Outcome(seat)), textCell(fault), floatCell(r.CPU.Seconds(), 3), floatCell(mib(r.PeakMemory), 1),
					intCell(game.Versions[seat].Number), textCell(game.Versions[seat].Hash.Short()), textCell(gameStatus(game))}
				err = cmp.Or(err, t.add(cells[:len(columns)]...))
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

func gameStatus(game store.Game) string {
	if game.Superseded {
		return "superseded"
	}
	return "counted"
}

func mib(bytes int64) float64 { return float64(bytes) / (1 << 20) }
