// Package standings ranks a tournament's bots.
package standings

import (
	"cmp"
	"math"
	"slices"

	"agon/hub"
	"agon/league/rating"
	"agon/league/schedule"
	"agon/league/store"
)

// A Row is one bot's standing. Its JSON names are the columns of agon standings.
type Row struct {
	Rank   int     `json:"rank"` // equal ratings share one
	Bot    string  `json:"bot"`
	Rating float64 `json:"rating"` // to one decimal
	Error  float64 `json:"error"`  // the 95% interval is Rating ± Error
	Games  int     `json:"games"`
	Wins   int     `json:"wins"`
	Draws  int     `json:"draws"`
	Losses int     `json:"losses"`
	Faults int     `json:"faults"`
	// Version is set from the bot's second submission on.
	Version int `json:"version,omitempty"`
	// Group is 0 if chains of games connect all the bots. Otherwise it numbers
	// the connected sets from 1, and ratings compare only within one.
	Group int `json:"group,omitempty"`

	number int
}

// Standings are a tournament's ranking at one moment.
type Standings struct {
	Rows  []Row // best first
	Games int
	// Repeats counts the games that repeated another move for move.
	Repeats int
	// Groups names the bots of each Row.Group. It is nil if all are connected.
	Groups [][]string
	// Withdrawn names the bots that have left. They are not in Rows.
	Withdrawn []string

	meetings    crossTable
	sharedDeals bool
	superseded  int
}

// Compute ranks the bots by the games stored so far. It fails for more than
// rating.MaxBots.
func Compute(db *store.Store, id store.ID) (Standings, error) {
	var s Standings
	t, err := db.Uncounted(id)
	if err != nil {
		return s, err
	}
	evidence := rating.Evidence{SharedRounds: !t.Practice && t.Rules.Deals == schedule.DealPerRound, Adaptive: t.Rules.Format == schedule.Swiss}
	s.sharedDeals = evidence.SharedRounds && t.Rules.Format != schedule.Panel
	s.superseded = t.Superseded
	var rows []int // by the bots' numbers in the store
	var game rating.Game
	err = db.Outcomes(id, 1, math.MaxInt, func(entrants []store.Entrant) { rows = s.enter(entrants) }, func(o store.Outcome) {
		game = rating.Game{Bots: game.Bots[:0], Places: game.Places[:0], Round: o.Round, Repeat: o.Repeat}
		for seat, r := range o.Result.Seats {
			place := uint8(r.Place)
			if r.Fault != nil {
				place = rating.Failed
			}
			game.Bots, game.Places = append(game.Bots, rows[o.Lineup[seat]]), append(game.Places, place)
		}
		s.count(game.Bots, o)
		// In practice a player chooses how often to repeat a game.
		if !t.Practice || !o.Repeat {
			evidence.Add(game)
		}
	})
	if err != nil {
		return s, err
	}
	ratings, err := evidence.Rate(len(s.Rows))
	if err != nil {
		return s, err
	}
	for bot, r := range ratings {
		s.Rows[bot].Rating, s.Rows[bot].Error = math.Round(r.Elo*10)/10, math.Round(r.Error*10)/10
	}
	s.rank()
	s.group(evidence.Components(len(s.Rows)))
	return s, nil
}

// enter gives each bot in play a row, and returns the rows' indexes.
func (s *Standings) enter(entrants []store.Entrant) []int {
	rows := make([]int, len(entrants))
	for number, entrant := range entrants {
		if entrant.Version.Number == 0 {
			s.Withdrawn = append(s.Withdrawn, entrant.Name)
			continue
		}
		row := Row{Bot: entrant.Name, number: len(s.Rows)}
		if entrant.Version.Number > 1 {
			row.Version = entrant.Version.Number
		}
		rows[number], s.Rows = row.number, append(s.Rows, row)
	}
	s.meetings = newCrossTable(len(s.Rows))
	return rows
}

// count adds a game to the rows and the cross table.
func (s *Standings) count(bots []int, game store.Outcome) {
	if s.Games++; game.Repeat {
		s.Repeats++
	}
	for seat, bot := range bots {
		row := &s.Rows[bot]
		row.Games++
		switch game.Result.Outcome(seat) {
		case hub.Win:
			row.Wins++
		case hub.Draw:
			row.Draws++
		case hub.Loss:
			row.Losses++
		}
		if game.Result.Seats[seat].Fault != nil {
			row.Faults++
		}
		for other, rival := range bots {
			if bot < rival {
				s.meetings.add(bot, rival, game.Result, seat, other)
			}
		}
	}
}

// group numbers the components in the order of their best bots.
func (s *Standings) group(components []int) {
	if s.Games == 0 || slices.Max(components) == 0 {
		return
	}
	groups := map[int]int{}
	for i := range s.Rows {
		row := &s.Rows[i]
		if groups[components[row.number]] == 0 {
			s.Groups = append(s.Groups, nil)
			groups[components[row.number]] = len(s.Groups)
		}
		row.Group = groups[components[row.number]]
		s.Groups[row.Group-1] = append(s.Groups[row.Group-1], row.Bot)
	}
}

func (s *Standings) rank() {
	slices.SortFunc(s.Rows, func(a, b Row) int { return cmp.Or(cmp.Compare(b.Rating, a.Rating), cmp.Compare(a.Bot, b.Bot)) })
	for i := range s.Rows {
		s.Rows[i].Rank = i + 1
		if i > 0 && s.Rows[i].Rating == s.Rows[i-1].Rating {
			s.Rows[i].Rank = s.Rows[i-1].Rank
		}
	}
}
