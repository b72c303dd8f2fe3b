package dice

import (
	"testing"

	"agon/game/dice"
	"agon/thinker"
	"agon/thinker/dice/solver"
	"agon/thinker/dice/table"
)

// embedded returns the strategy in the committed table.
func embedded(t testing.TB) solver.Strategy {
	thresholds, err := table.Open(equilibrium)
	if err != nil {
		t.Fatal(err)
	}
	return func(needs solver.Needs) int {
		threshold, err := thresholds.Threshold(needs)
		if err != nil {
			t.Fatal(err)
		}
		return threshold
	}
}

// winPercent is the table's exact share of wins, over all three seats, against two
// players who hold at the given points.
func winPercent(t testing.TB, holdAt int) float64 {
	wins := solver.Evaluate(dice.Goal, embedded(t), solver.HoldAt(holdAt))
	return 100 * (wins[0] + wins[1] + wins[2]) / dice.Players
}

func TestBeatsPlayersWhoHoldAt35(t *testing.T) {
	t.Parallel()
	if got := winPercent(t, 35); got < 38.3 || got > 38.4 {
		t.Errorf("wins %.3f%%, want 38.3%%", got)
	}
}

// wantSolverOutput compares the table with a fresh solution, for needs up to goal.
func wantSolverOutput(t testing.TB, goal int) {
	stored, solved := embedded(t), solver.Solve(goal)
	for i := range goal * goal * goal {
		needs := solver.Needs{i/goal/goal + 1, i/goal%goal + 1, i%goal + 1}
		if stored(needs) != solved(needs) {
			t.Fatalf("needs %v: the table says %d and the solver %d; run go generate", needs, stored(needs), solved(needs))
		}
	}
}

func TestTableComesFromTheSolver(t *testing.T) {
	t.Parallel()
	wantSolverOutput(t, 90) // BenchmarkSolve checks all of it
}

func TestDecisions(t *testing.T) {
	think, err := Start(thinker.Setup{})
	if err != nil {
		t.Fatal(err)
	}
	for view, want := range map[dice.View]dice.Verb{
		{}:                                   dice.Roll,
		{Unsaved: 40}:                        dice.Roll,
		{Unsaved: 41}:                        dice.Save,
		{Next: 145, Unsaved: 100}:            dice.Roll, // saving would hand over the game
		{Own: 149, Next: 149, Previous: 149}: dice.Roll,
	} {
		if got, err := think(thinker.Request{Position: view.Encode()}); dice.Verb(got) != want || err != nil {
			t.Errorf("%+v: %s, %v; want %s", view, got, err, want)
		}
	}
	for _, position := range [][]byte{nil, {100, 0, 0, 50}, {0, 0, 150, 0}} {
		if got, err := think(thinker.Request{Position: position}); err == nil {
			t.Errorf("position %v gave %s", position, got)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		wantSolverOutput(b, dice.Goal)
	}
}

func BenchmarkStrength(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(winPercent(b, 35), "%wins-vs-hold-35")
		b.ReportMetric(winPercent(b, 20), "%wins-vs-hold-20")
	}
}
