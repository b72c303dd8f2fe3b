package command

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"agon/internal/settings"
	"agon/internal/text"
	"agon/league/store"
	"agon/league/web"
)

func reportCommand(g *globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a tournament's web pages as files",
		Args:  arguments(cobra.ExactArgs(1)),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
	}
	all := cmd.Flags().Bool("all", false, "every tournament in the database, and the practice games")
	pseudonyms := cmd.Flags().Bool("pseudonyms", false, "write only the ranking, without names, and print the key as CSV")
	games := settings.Count(2000)
	cmd.Flags().Var(&games, "games", "how many of a tournament's latest games get a replay; 0 for all")
	cmd.RunE = g.read(func(cmd *cobra.Command, args []string, db *store.Store, t store.Tournament) (err error) {
		tournaments := []store.Tournament{t}
		switch {
		case args[0] == "":
			err = usageError(cmd, errors.New("the folder's name is empty"))
		case *all && g.name != "":
			err = usageError(cmd, errors.New("--all and --name contradict each other"))
		case *pseudonyms && cmd.Flags().Changed("games"):
			err = usageError(cmd, errors.New("--pseudonyms shows no games, so it cannot go with --games"))
		case *all:
			tournaments, err = db.Tournaments()
		}
		if err != nil {
			return err
		}
		if *pseudonyms {
			return publishRanking(cmd.Context(), cmd.OutOrStdout(), db, tournaments, args[0])
		}
		pages, err := web.Report(cmd.Context(), db, tournaments, int(games), args[0])
		if err != nil {
			return err
		}
		for _, t := range tournaments {
			if games > 0 && t.Played > int(games) {
				notes(fmt.Sprintf("%q has %d games, and the latest %d have replays; --games 0 writes them all", t.Name, t.Played, games))
			}
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %d pages. Open %s\n", pages, text.Line(filepath.Join(args[0], "index.html")))
		return err
	})
	return cmd
}
