package command

import (
	"github.com/spf13/cobra"

	"agon/league/store"
)

func backupCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the database, even during a run",
		Long: "Copies the database to FILE, as it is at one moment. Runs and servers may go on meanwhile.\n" +
			"Only you can read the copy. It appears whole or not at all, and may replace an earlier backup.\n\nSee also: man agon-backup",
		Example: "  agon backup --db /var/lib/agon/agon.db /srv/backup/agon.db",
		Args:    arguments(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return store.Backup(cmd.Context(), g.DB, args[0])
		},
	}
}
