package solver

import "agon/game/dice"

const (
	// tolerance is the gain below which two thresholds count as equally good, so
	// that rounding does not decide between them.
	tolerance = 1e-12
	// maxSweeps ends the search in a circle where best replies chase each other.
	maxSweeps = 20
)

// Solve returns the equilibrium for all needs up to goal, which is at most 255:
// the strategy from which no player can gain by picking other thresholds.
func Solve(goal int) Strategy {
	s := solution{
		goal:       goal,
		odds:       turnOdds(goal),
		wins:       make([]chances, goal*goal*goal),
		thresholds: make([]uint8, goal*goal*goal),
	}
	for i := range s.gains {
		s.gains[i] = make([]float64, goal+1)
	}
	for a := 1; a <= goal; a++ {
		// A circle is solved once, from a turn whose mover needs the most.
		for b := 1; b <= a; b++ {
			for c := 1; c <= a; c++ {
				s.solve(Needs{a, b, c})
			}
		}
	}
	thresholds := s.thresholds
	return func(needs Needs) int { return int(thresholds[needs.index(goal)]) }
}

// chances is the chances to win of the mover, the next and the previous player.
type chances [dice.Players]float64

type solution struct {
	goal       int
	odds       []turn
	wins       []chances // by Needs
	thresholds []uint8   // by Needs
	// gains holds, for each turn of the current circle and each threshold, the
	// mover's chance to end the turn without a double and go on to win.
	gains [dice.Players][]float64
}

// solve lets the three movers of a circle take turns at playing their best reply,
// until none wants to change.
func (s *solution) solve(first Needs) {
	turns := [...]Needs{first, first.passed(), first.passed().passed()}
	var thresholds [dice.Players]int
	for i, needs := range turns {
		for threshold := 1; threshold <= needs[0]; threshold++ {
			s.gains[i][threshold] = s.gain(needs, threshold, 0)
		}
		thresholds[i] = needs[0]
	}
	for range maxSweeps {
		before := thresholds
		for i, needs := range turns {
			afterDouble := s.values(turns, thresholds, i)[(i+1)%dice.Players]
			thresholds[i] = s.bestReply(s.gains[i][:needs[0]+1], afterDouble)
		}
		if thresholds == before {
			break
		}
	}
	for player := range dice.Players {
		for i, value := range s.values(turns, thresholds, player) {
			s.wins[turns[i].index(s.goal)][place(player, i)] = value
		}
	}
	for i, needs := range turns {
		s.thresholds[needs.index(s.goal)] = uint8(thresholds[i])
	}
}

// place returns how many turns after mover the player moves.
func place(player, mover int) int { return (player - mover + dice.Players) % dice.Players }

// values returns one player's chance to win at the start of each turn of a circle.
func (s *solution) values(turns [dice.Players]Needs, thresholds [dice.Players]int, player int) [dice.Players]float64 {
	var gain, bust [dice.Players]float64
	for i, needs := range turns {
		gain[i] = s.gain(needs, thresholds[i], place(player, i))
		bust[i] = s.odds[thresholds[i]].bust
	}
	return circle(gain, bust)
}

// gain returns the chance that the turn ends without a double and that the player
// who is the given number of places after the mover then wins.
func (s *solution) gain(needs Needs, threshold, places int) (sum float64) {
	lost, placeAfter := needs.passed().index(s.goal), place(places, 1)
	for extra, chance := range &s.odds[threshold].reach {
		if points := threshold + extra; points < needs[0] {
			sum += chance * s.wins[lost-points][placeAfter]
		} else if places == 0 {
			sum += chance
		}
	}
	return sum
}

// bestReply returns the threshold that gives the mover the best chance, and the
// highest of equally good ones.
func (s *solution) bestReply(gains []float64, afterDouble float64) (best int) {
	bestValue := -1.0
	for threshold := len(gains) - 1; threshold >= 1; threshold-- {
		if value := gains[threshold] + s.odds[threshold].bust*afterDouble; value > bestValue+tolerance {
			best, bestValue = threshold, value
		}
	}
	return best
}
