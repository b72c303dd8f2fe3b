package command

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"agon/internal/text"
	"agon/league/standings"
	"agon/league/store"
)

// crossBots is the most bots whose cross table is shown unasked.
const crossBots = 10

func standingsCommand(g *globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "standings",
		Short: "Rank a tournament's bots",
		Long:  "Ranks the bots by maximum-likelihood Elo. The 95% interval is rating ± error.",
		Args:  arguments(cobra.NoArgs),
	}
	format := formatFlag(cmd)
	cross := cmd.Flags().Bool("cross", false, "print only the cross table")
	cmd.RunE = g.read(func(cmd *cobra.Command, _ []string, db *store.Store, t store.Tournament) error {
		s, err := standings.Compute(db, t.ID)
		switch {
		case err != nil:
			return err
		case *format == asTable && !*cross:
			return showStandings(cmd.OutOrStdout(), t, s)
		}
		notes(s.Notes(t)...)
		if *cross {
			return writeCross(cmd.OutOrStdout(), *format, s)
		}
		return writeStandings(cmd.OutOrStdout(), *format, s)
	})
	return cmd
}

// showStandings prints all that a person wants to see of a tournament.
func showStandings(w io.Writer, t store.Tournament, s standings.Standings) error {
	fmt.Fprintf(w, "%s: %d games of %s\n\n", text.Line(t.Name), s.Games, t.Game)
	err := writeStandings(w, asTable, s)
	if len(s.Rows) <= crossBots {
		fmt.Fprint(w, "\nAhead-level-behind, against each rival:\n")
		err = writeCross(w, asTable, s)
	}
	for _, caveat := range s.Notes(t) {
		fmt.Fprintf(w, "\nNote: %s.\n", caveat)
	}
	return err
}

// writeStandings keeps CSV to its released columns, since scripts count them.
func writeStandings(w io.Writer, format outputFormat, s standings.Standings) error {
	columns := []string{"rank", "bot", "rating", "error", "games", "wins", "draws", "losses", "faults"}
	if s.Groups != nil && format != asCSV {
		columns = append(columns, "group")
	}
	t := newTable(w, format, columns...)
	for _, r := range s.Rows {
		cells := []cell{intCell(r.Rank), textCell(r.Bot), floatCell(r.Rating, 1), floatCell(r.Error, 1),
			intCell(r.Games), intCell(r.Wins), intCell(r.Draws), intCell(r.Losses), intCell(r.Faults), intCell(r.Group)}
		t.add(cells[:len(columns)]...)
	}
	return t.close()
}

// writeCross gives a person a grid, and a program one row for each pair.
func writeCross(w io.Writer, format outputFormat, s standings.Standings) error {
	if format == asTable {
		return writeGrid(w, s)
	}
	t := newTable(w, format, "bot", "rival", "ahead", "level", "behind")
	for row, bot := range s.Rows {
		for column, rival := range s.Rows {
			if m := s.Meeting(row, column); m.Games() > 0 {
				t.add(textCell(bot.Bot), textCell(rival.Bot), intCell(m.Ahead), intCell(m.Level), intCell(m.Behind))
			}
		}
	}
	return t.close()
}

func writeGrid(w io.Writer, s standings.Standings) error {
	columns := []string{"", "bot"}
	for column := range s.Rows {
		columns = append(columns, "#"+strconv.Itoa(column+1))
	}
	t := newTable(w, asTable, columns...)
	for row, bot := range s.Rows {
		cells := []cell{textCell(columns[2+row]), textCell(bot.Bot)}
		for column := range s.Rows {
			score := "."
			if m := s.Meeting(row, column); m.Games() > 0 {
				score = fmt.Sprintf("%d-%d-%d", m.Ahead, m.Level, m.Behind)
			}
			cells = append(cells, textCell(score))
		}
		t.add(cells...)
	}
	return t.close()
}
