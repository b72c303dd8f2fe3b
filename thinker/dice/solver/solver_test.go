package solver

import (
	"math"
	"testing"

	"agon/game/dice"
)

// moment is a state in the middle of a turn, for the naive iteration below.
type moment struct {
	needs   Needs
	unsaved int
}

// iterate finds the hero's chance in each seat by plain value iteration over single
// throws. It shares no arithmetic with the solver.
func iterate(goal int, hero, rival Strategy) [dice.Players]float64 {
	index := func(mover int, m moment) int { return (m.needs.index(goal)*goal+m.unsaved)*dice.Players + mover }
	wins := make([]float64, goal*goal*goal*goal*dice.Players)
	update := func(mover int, m moment) float64 {
		next := (mover + 1) % dice.Players
		if strategy := [...]Strategy{hero, rival, rival}[mover]; m.unsaved >= strategy(m.needs) {
			return wins[index(next, moment{needs: Needs{m.needs[1], m.needs[2], m.needs[0] - m.unsaved}})]
		}
		roll := 0.0
		for fall := range 36 {
			a, b := fall/6+1, fall%6+1
			switch {
			case a == b:
				roll += wins[index(next, moment{needs: m.needs.passed()})] / 36
			case m.unsaved+a+b < m.needs[0]:
				roll += wins[index(mover, moment{m.needs, m.unsaved + a + b})] / 36
			case mover == 0:
				roll += 1.0 / 36
			}
		}
		return roll
	}
	for change := 1.0; change > 1e-11; {
		change = 0
		for i := range goal * goal * goal {
			needs := Needs{i/goal/goal + 1, i/goal%goal + 1, i%goal + 1}
			for unsaved := needs[0] - 1; unsaved >= 0; unsaved-- {
				for mover := range dice.Players {
					m := moment{needs, unsaved}
					value := update(mover, m)
					change = max(change, math.Abs(value-wins[index(mover, m)]))
					wins[index(mover, m)] = value
				}
			}
		}
	}
	start := moment{needs: Needs{goal, goal, goal}}
	return [...]float64{wins[index(0, start)], wins[index(2, start)], wins[index(1, start)]}
}

func wantClose(t *testing.T, got, want [dice.Players]float64, within float64) {
	t.Helper()
	for seat := range got {
		if math.Abs(got[seat]-want[seat]) > within {
			t.Errorf("seat %d: chance %.10f, want %.10f", seat, got[seat], want[seat])
		}
	}
}

func TestEvaluateAgreesWithValueIteration(t *testing.T) {
	const goal = 14
	hero := func(n Needs) int { return 1 + (n[1]+2*n[2])%13 } // tells the opponents apart
	wantClose(t, Evaluate(goal, hero, HoldAt(6)), iterate(goal, hero, HoldAt(6)), 1e-9)
}

func TestWhenAnyThrowWins(t *testing.T) {
	// The first player without a double wins: 36, 6 and 1 times in 43.
	wantClose(t, Evaluate(3, HoldAt(1), HoldAt(1)), [...]float64{36.0 / 43, 6.0 / 43, 1.0 / 43}, 1e-12)
}

func TestEqualPlayersShareAllWins(t *testing.T) {
	wins := Evaluate(50, HoldAt(20), HoldAt(20))
	if sum := wins[0] + wins[1] + wins[2]; math.Abs(sum-1) > 1e-12 || wins[0] <= wins[1] || wins[1] <= wins[2] {
		t.Errorf("chances %v, want them to fall by seat and sum to 1", wins)
	}
}

func TestNoDeviationBeatsTheEquilibrium(t *testing.T) {
	const goal = 70 // far enough that saving is often right
	equilibrium := Solve(goal)
	fair := Evaluate(goal, equilibrium, equilibrium)
	for _, shift := range []int{-10, -1, 1, 10} {
		deviant := func(n Needs) int { return max(1, equilibrium(n)+shift) }
		for seat, wins := range Evaluate(goal, deviant, equilibrium) {
			if wins > fair[seat]+1e-9 {
				t.Errorf("seat %d: shifting thresholds by %d wins %.9f, more than %.9f", seat, shift, wins, fair[seat])
			}
		}
	}
}
