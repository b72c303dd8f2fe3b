package command

import (
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"agon/league/store"
)

func listCommand(g *globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the tournaments in the database, the latest first",
		Args:  arguments(cobra.NoArgs),
	}
	format := formatFlag(cmd)
	cmd.RunE = g.read(func(cmd *cobra.Command, _ []string, db *store.Store, _ store.Tournament) error {
		all, err := db.Tournaments()
		if err != nil {
			return err
		}
		t := newTable(cmd.OutOrStdout(), *format, "name", "game", "format", "seed", "rounds", "played", "planned", "last_run")
		for _, x := range all {
			if g.name == "" || g.name == x.Name {
				t.add(textCell(x.Name), textCell(x.Game), textCell(x.Rules.Format), textCell(strconv.FormatUint(x.Rules.Seed, 10)),
					intCell(x.Rounds), intCell(x.Played), intCell(x.Planned), textCell(x.LastRun.Format(time.RFC3339)))
			}
		}
		return t.close()
	})
	return cmd
}
