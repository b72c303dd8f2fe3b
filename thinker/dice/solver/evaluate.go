package solver

import "agon/game/dice"

// Evaluate returns the exact chance that hero is first to reach goal, for each seat
// that it may have, when both other players follow rival.
func Evaluate(goal int, hero, rival Strategy) (bySeat [dice.Players]float64) {
	e := evaluation{goal: goal, odds: turnOdds(goal), strategies: [...]Strategy{hero, rival, rival}}
	for mover := range e.wins {
		e.wins[mover] = make([]float64, goal*goal*goal)
	}
	for a := 1; a <= goal; a++ {
		for b := 1; b <= goal; b++ {
			for c := 1; c <= goal; c++ {
				e.solve(Needs{a, b, c})
			}
		}
	}
	start := Needs{goal, goal, goal}.index(goal)
	return [...]float64{e.wins[0][start], e.wins[2][start], e.wins[1][start]}
}

// evaluation numbers the players in playing order, from the hero as 0.
type evaluation struct {
	goal       int
	odds       []turn
	strategies [dice.Players]Strategy
	wins       [dice.Players][]float64 // the hero's chance, by mover and the mover's Needs
}

// solve fills in the circle of turns that begins with the hero's at needs.
func (e *evaluation) solve(needs Needs) {
	var gain, bust [dice.Players]float64
	for mover, strategy := range e.strategies {
		threshold := min(strategy(needs), needs[0])
		odds := &e.odds[threshold]
		after, lost := e.wins[(mover+1)%dice.Players], needs.passed().index(e.goal)
		for extra, chance := range odds.reach {
			if points := threshold + extra; points < needs[0] {
				gain[mover] += chance * after[lost-points]
			} else if mover == 0 {
				gain[mover] += chance
			}
		}
		bust[mover] = odds.bust
		needs = needs.passed()
	}
	for mover, value := range circle(gain, bust) {
		e.wins[mover][needs.index(e.goal)] = value
		needs = needs.passed()
	}
}
