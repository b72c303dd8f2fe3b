// Package standings ranks a tournament's bots.
package standings

import (
	"cmp"
	"math"
	"slices"

	"agon/hub"
	"agon/league/rating"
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

	number int
}

// A Meeting counts how often one bot finished ahead of, level with and behind another.
type Meeting struct {
	Ahead  int `json:"ahead"`
	Level  int `json:"level"`
	Behind int `json:"behind"`
}

// Games is the number of games that the two shared.
func (m Meeting) Games() int { return m.Ahead + m.Level + m.Behind }

// Standings are a tournament's ranking at one moment.
type Standings struct {
	Rows  []Row // best first
	Games int
	// Repeats counts the games that repeated another move for move. They are
	// in the counts, but being no new evidence they are not in the ratings.
	Repeats int

	meetings map[[2]int]Meeting // by the bots' numbers
}

// Meeting returns the cross table's cell for two places in Rows.
func (s Standings) Meeting(row, column int) Meeting {
	return s.meetings[[2]int{s.Rows[row].number, s.Rows[column].number}]
}

// Compute ranks the bots by the games stored so far. It fails for more than
// rating.MaxBots.
func Compute(db *store.Store, id store.ID) (Standings, error) {
	s := Standings{meetings: map[[2]int]Meeting{}}
	var evidence []rating.Tally
	err := db.Tallies(id, math.MaxInt, func(bots []string) {
		for number, name := range bots {
			s.Rows = append(s.Rows, Row{Bot: name, number: number})
		}
	}, func(t store.Tally) {
		evidence = append(evidence, rating.Tally{Bots: slices.Clone(t.Lineup), Leaders: s.count(t), Games: t.Games - t.Repeats})
	})
	if err != nil {
		return s, err
	}
	ratings, err := rating.Fit(len(s.Rows), evidence)
	if err != nil {
		return s, err
	}
	for bot, r := range ratings {
		s.Rows[bot].Rating, s.Rows[bot].Error = math.Round(r.Elo*10)/10, math.Round(r.Error*10)/10
	}
	s.rank()
	return s, nil
}

// count adds a tally to the rows and the cross table, and returns its leaders.
func (s *Standings) count(t store.Tally) (leaders uint32) {
	s.Games += t.Games
	s.Repeats += t.Repeats
	for seat, bot := range t.Lineup {
		row := &s.Rows[bot]
		row.Games += t.Games
		switch t.Result.Outcome(seat) {
		case hub.Win:
			row.Wins, leaders = row.Wins+t.Games, leaders|1<<seat
		case hub.Draw:
			row.Draws, leaders = row.Draws+t.Games, leaders|1<<seat
		case hub.Loss:
			row.Losses += t.Games
		}
		if t.Result.Seats[seat].Fault != nil {
			row.Faults += t.Games
		}
		for other, rival := range t.Lineup {
			if rival != bot {
				key := [2]int{bot, rival}
				s.meetings[key] = s.meetings[key].plus(t, seat, other)
			}
		}
	}
	return leaders
}

func (m Meeting) plus(t store.Tally, seat, other int) Meeting {
	switch {
	case t.Result.Beats(seat, other):
		m.Ahead += t.Games
	case t.Result.Beats(other, seat):
		m.Behind += t.Games
	default:
		m.Level += t.Games
	}
	return m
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
