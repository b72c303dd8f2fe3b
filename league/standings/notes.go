package standings

import (
	"fmt"

	"agon/internal/text"
	"agon/league/store"
)

// Notes lists what a reader of the tournament's standings must know, each as a
// sentence with no capital or full stop.
func (s Standings) Notes(t store.Tournament) (notes []string) {
	if s.Games < t.Planned {
		notes = append(notes, fmt.Sprintf("only %d of %d games have been played", s.Games, t.Planned))
	}
	return append(notes, s.Caveats()...)
}

// Caveats is Notes for a page that shows the tournament's progress elsewhere.
func (s Standings) Caveats() (notes []string) {
	if s.Groups != nil {
		notes = append(notes, s.disconnection())
	}
	if s.Repeats > 0 {
		notes = append(notes, fmt.Sprintf(
			"%d of %d games repeated another move for move; a pairing that only repeats itself is no new evidence", s.Repeats, s.Games))
	}
	if s.superseded > 0 {
		notes = append(notes, fmt.Sprintf("%d more games, of replaced or withdrawn bots, are stored but do not count", s.superseded))
	}
	if s.Withdrawn != nil {
		notes = append(notes, "withdrawn: "+text.Line(text.Abridge(s.Withdrawn)))
	}
	if s.sharedDeals {
		notes = append(notes, "all the games of a round had one deal, so the intervals narrow only with more rounds")
	}
	return notes
}

func (s Standings) disconnection() string {
	var groups []string
	for _, bots := range s.Groups {
		groups = append(groups, "("+text.Line(text.Abridge(bots))+")")
	}
	return fmt.Sprintf("the bots fall into %d groups that no chain of games connects, and ratings compare only within a group: %s",
		len(groups), text.Abridge(groups))
}
