package grade

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"agon/league/internal/team"
	"agon/league/store"
)

// A Card is all that marking knows of one team.
type Card struct {
	team.Record
	Bot  string // its name in the tournament
	Path string // its file or folder
	Mark
	Checked *store.Check // nil if it has not been checked
	// Incomplete is set if a game or a check that the mark needs has not been
	// played. The mark must then not be given out.
	Incomplete bool
}

// A Marking is a rubric and the tournament that is played for it.
type Marking struct {
	Rubric
	Opponents  []string // for each line, the opponent's name in the tournament
	DB         *store.Store
	Tournament store.Tournament
	Seats      int
}

// Fill works out each card's mark from what is stored. It returns how many
// games each opponent spoilt by a fault of its own.
func (m Marking) Fill(cards []Card) (spoilt map[string]int, err error) {
	checks, err := m.DB.Checks(m.Tournament.ID)
	if err != nil {
		return nil, err
	}
	records, spoilt, err := m.records()
	if err != nil {
		return nil, err
	}
	for i := range cards {
		card := &cards[i]
		check, checked := checks[card.Bot]
		if checked {
			card.Checked = &check
		}
		card.Incomplete = m.Check > 0 && !checked
		var parts []Part
		for n, line := range m.Lines {
			part := line.Earn(m.Opponents[n], records[pairing{card.Bot, m.Opponents[n]}])
			parts, card.Incomplete = append(parts, part), card.Incomplete || part.Total.Games < line.Rounds*m.Seats
		}
		card.Mark = m.Mark(parts, check.Passed)
	}
	return spoilt, nil
}

type pairing struct{ bot, opponent string }

func (m Marking) records() (records map[pairing]Record, spoilt map[string]int, err error) {
	records, spoilt = map[pairing]Record{}, map[string]int{}
	var entrants []store.Entrant
	err = m.DB.Outcomes(m.Tournament.ID, 1, math.MaxInt, func(all []store.Entrant) { entrants = all }, func(game store.Outcome) {
		isOpponent := func(bot int) bool { return slices.Contains(m.Opponents, entrants[bot].Name) }
		seat := slices.IndexFunc(game.Lineup, func(bot int) bool { return !isOpponent(bot) })
		other := slices.IndexFunc(game.Lineup, isOpponent)
		if seat < 0 || other < 0 {
			return
		}
		key := pairing{entrants[game.Lineup[seat]].Name, entrants[game.Lineup[other]].Name}
		record := records[key]
		record.Add(game.Round, game.Result, seat)
		if game.Repeat {
			record[game.Round].Repeats++
		}
		records[key] = record
		if game.Result.Seats[seat].Fault == nil && game.Result.HasFault() {
			spoilt[key.opponent]++
		}
	})
	return records, spoilt, err
}

// Number writes a mark or a count of points with at most two decimals.
func Number(x float64) string { return strconv.FormatFloat(round(x), 'f', -1, 64) }

// Summary says what a part was earned for, in whole sentences.
func (p Part) Summary() string {
	summary := fmt.Sprintf("Took %s of %d points (%.0f%%). ", Number(p.Total.Points), p.Total.Games, 100*p.Total.Share())
	if p.None == p.Full {
		return summary + fmt.Sprintf("The marks are given for %s%% or more.", Number(100*p.Full))
	}
	return summary + fmt.Sprintf("The marks begin at %s%% and are whole at %s%%.", Number(100*p.None), Number(100*p.Full))
}

// Doubt is the flag on a mark that rests on too few games, or "".
func (m Mark) Doubt() string {
	doubt := fmt.Sprintf("luck could have moved the mark by %s of %s; ", Number(m.Luck), Number(m.Max))
	switch m.Settle {
	case 0:
		return ""
	case Never:
		return doubt + "it lies so near a threshold that more rounds may not settle it"
	}
	return doubt + fmt.Sprintf("%d rounds would settle it", m.Settle)
}
