// Package compare plays a new bot against an old one, until a sequential test
// says whether it is stronger.
package compare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"agon/hub"
	"agon/internal/hint"
	"agon/league"
	"agon/league/internal/sprt"
	"agon/league/store"
)

// The bots' numbers in a comparison's tournament.
const (
	New = iota
	Old
)

// patience is the fewest deals in a row that must bring nothing, by repeating
// earlier games, by being unplayable or because both bots fail, before a
// comparison gives up.
const patience = 8

// A Question asks whether the new bot is ahead by Elo1, or only by Elo0.
type Question struct {
	Elo0, Elo1 float64
	Seats      int
	MaxDeals   int
}

// A Verdict is how a comparison ended.
type Verdict int

// The verdicts.
const (
	Open       Verdict = iota // it has not
	Yes                       // the difference is above Elo0
	No                        // the difference is below Elo1
	OutOfGames                // MaxDeals were not enough
	OnlyRepeats
)

// A Match is the state of a comparison. It takes the deals in the order of
// their numbers, and not as they finish, which would favour short games. So
// neither the number of jobs nor a restart changes where it ends.
type Match struct {
	Question
	Verdict Verdict
	LLR     float64
	// Games counts those in the test, and Results the new bot's outcomes in them.
	Games   int
	Results map[hub.Outcome]int
	Faults  [2]int // the games in which New, and Old, had one
	// Skipped counts the deals that are left out because a game was unplayable.
	Skipped int

	sample *sprt.Sample
	deals  int // taken or skipped
	fresh  int // games that repeated no other
	// These count the deals since the last one that was new, that was played,
	// and in which some seat had no fault.
	repeating, failing, void int
	unplayed                 map[int]bool // by deal
}

// Estimate returns the new bot's lead.
func (m *Match) Estimate() sprt.Estimate { return m.sample.Estimate() }

// Play takes the run's stored deals, and plays more until there is a verdict.
// It calls progress whenever it has taken one. The run must be a panel in
// which Old is the only opponent.
func Play(ctx context.Context, db *store.Store, run *league.Run, runner league.Runner, q Question, progress func(*Match)) (*Match, error) {
	m := &Match{Question: q, Results: map[hub.Outcome]int{}, sample: sprt.NewSample(q.Seats), unplayed: map[int]bool{}}
	failure := m.advance(db, run.ID, func(*Match) {})
	if failure == nil && m.Verdict == Open {
		progress(m)
		m.void = 0 // the cause may have been cured since the last run
		playing, stop := context.WithCancel(ctx)
		defer stop()
		look := func() {
			if failure == nil {
				failure = m.advance(db, run.ID, progress)
			}
			if failure == nil && m.void >= patience {
				failure = hint.With(fmt.Errorf("both bots had a fault in every game of the last %d deals, which says nothing about either", patience),
					fmt.Sprintf("agon games --name %q gives the reasons, and agon check tries a bot by itself", run.Name))
			}
			if failure != nil || m.Verdict != Open {
				stop()
			}
		}
		runner.Unplayed = func(number int) {
			m.unplayed[(number-1)/q.Seats] = true
			look()
		}
		if err := run.Play(playing, runner, look); failure == nil && m.Verdict == Open {
			return m, err
		}
	}
	return m, errors.Join(failure, run.Conclude())
}

// advance takes the next deals, as far as they are complete.
func (m *Match) advance(db *store.Store, id store.ID, progress func(*Match)) error {
	for m.Verdict == Open {
		var games []store.Outcome
		err := db.Outcomes(id, m.deals*m.Seats+1, (m.deals+1)*m.Seats, nil, func(game store.Outcome) {
			game.Lineup, game.Result.Seats = slices.Clone(game.Lineup), slices.Clone(game.Result.Seats)
			games = append(games, game)
		})
		switch {
		case err != nil:
			return err
		case len(games) == m.Seats:
			m.take(games)
		case m.unplayed[m.deals]:
			m.Skipped, m.failing = m.Skipped+1, m.failing+1
		default:
			return nil
		}
		if m.deals++; m.failing >= min(patience, m.MaxDeals) {
			return hint.With(fmt.Errorf("%d deals in a row could not be played", m.failing), "nobody was charged; the same command tries them again")
		}
		m.Verdict = m.judge()
		progress(m)
	}
	return nil
}

func (m *Match) take(games []store.Outcome) {
	var deal sprt.Deal
	fresh, repeated, void := 0, false, true
	for _, game := range games {
		seat := slices.Index(game.Lineup, New)
		deal.Add(game.Result, seat)
		m.Games++
		m.Results[game.Result.Outcome(seat)]++
		var faulted [2]int
		for at, r := range game.Result.Seats {
			if r.Fault != nil {
				faulted[game.Lineup[at]] = 1
			} else {
				void = false
			}
		}
		m.Faults[New], m.Faults[Old] = m.Faults[New]+faulted[New], m.Faults[Old]+faulted[Old]
		if repeated = repeated || game.Repeat; !game.Repeat && !game.Result.HasFault() {
			fresh++
		}
	}
	if m.failing, m.void = 0, m.void+1; void {
		return
	}
	// The store never takes a fault for a repeat. It is one here if the deal's
	// other games are, and a bot that fails in every game gets its verdict.
	if fresh == 0 && !repeated {
		fresh = m.Seats
	}
	if m.repeating++; fresh > 0 {
		m.repeating = 0
	}
	m.fresh, m.void = m.fresh+fresh, 0
	m.sample.Add(deal, 1)
	m.LLR = m.sample.LLR(m.Elo0, m.Elo1)
}

// judge counts repeats like other games, since leaving them out would favour
// the results that come about in many ways. But one deal over and over decides nothing.
func (m *Match) judge() Verdict {
	switch {
	case math.Abs(m.LLR) < sprt.Bound || m.fresh <= m.Seats:
	case m.LLR > 0:
		return Yes
	default:
		return No
	}
	switch {
	case m.repeating >= max(patience, m.deals/2):
		return OnlyRepeats
	case m.deals >= m.MaxDeals:
		return OutOfGames
	}
	return Open
}
