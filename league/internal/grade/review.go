package grade

import (
	"slices"

	"agon/hub"
	"agon/league/store"
)

// A Setback is a game that a team lost.
type Setback struct {
	store.Game // without its record and logs
	Seat       int
	Opponent   string
}

// Fault returns the team's own fault in the game, or nil.
func (s Setback) Fault() *hub.Fault { return s.Result.Seats[s.Seat].Fault }

// Setbacks lists the losses that count for a card's mark, in the order of the rounds.
func (m Marking) Setbacks(card Card) (setbacks []Setback, err error) {
	err = m.DB.Games(m.Tournament.ID, store.Filter{Bot: card.Bot, Current: true}, func(game store.Game) error {
		seat := slices.Index(game.Bots, card.Bot)
		opponent := game.Bots[(seat+1)%len(game.Bots)]
		counts := slices.ContainsFunc(card.Parts, func(p Part) bool { return p.Opponent == opponent && game.Round < p.Rounds })
		if counts && game.Result.Outcome(seat) == hub.Loss {
			setbacks = append(setbacks, Setback{game, seat, opponent})
		}
		return nil
	})
	slices.SortStableFunc(setbacks, func(a, b Setback) int { return a.Round - b.Round })
	return setbacks, err
}

// A Failure is one way in which a team's bot failed, in one game or many.
type Failure struct {
	hub.Fault
	Games  int
	First  Setback
	Stderr string // the bot's own, in the first of those games
}

// MaxFailures is the most kinds of failure that a team is shown.
const MaxFailures = 20

// Failures groups the faults among the setbacks by their reason. It returns the
// first MaxFailures groups, and the number of faults in the others.
func (m Marking) Failures(setbacks []Setback) (failures []Failure, omitted int, err error) {
	for _, setback := range setbacks {
		fault := setback.Fault()
		if fault == nil {
			continue
		}
		switch known := slices.IndexFunc(failures, func(f Failure) bool { return f.Fault == *fault }); {
		case known >= 0:
			failures[known].Games++
		case len(failures) == MaxFailures:
			omitted++
		default:
			game, err := m.DB.Game(m.Tournament.ID, setback.Number)
			if err != nil {
				return nil, 0, err
			}
			failures = append(failures, Failure{*fault, 1, setback, string(game.Result.Seats[setback.Seat].Log)})
		}
	}
	return failures, omitted, nil
}
