package rating

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func fit(t *testing.T, bots int, tallies ...Tally) []Rating {
	t.Helper()
	ratings, err := Fit(bots, tallies)
	if err != nil {
		t.Fatal(err)
	}
	return ratings
}

func TestKnownDifferences(t *testing.T) {
	pair, triple := []int{0, 1}, []int{0, 1, 2}
	for name, c := range map[string]struct {
		tallies    []Tally
		difference float64
	}{
		"three wins in four":     {[]Tally{{pair, 0b01, 30000}, {pair, 0b10, 10000}}, 190.85},
		"a draw is half a win":   {[]Tally{{pair, 0b01, 20000}, {pair, 0b11, 20000}}, 190.85},
		"no leader says nothing": {[]Tally{{pair, 0, 20000}}, 0},
		"twice as often as each": {[]Tally{{triple, 0b001, 20000}, {triple, 0b010, 10000}, {triple, 0b100, 10000}}, 120.41},
	} {
		r := fit(t, len(c.tallies[0].Bots), c.tallies...)
		if got := r[0].Elo - r[1].Elo; math.Abs(got-c.difference) > 0.05 {
			t.Errorf("%s: %.2f, want %.2f", name, got, c.difference)
		}
	}
}

// A ladder in which each bot always beats the next, and one that never played.
func TestPerfectScoresStayFinite(t *testing.T) {
	const bots = 30
	var tallies []Tally
	for bot := range bots - 2 {
		tallies = append(tallies, Tally{[]int{bot, bot + 1}, 1, 100_000})
	}
	ratings := fit(t, bots, tallies...)
	for bot, r := range ratings {
		if math.IsInf(r.Elo+r.Error, 0) || math.IsNaN(r.Elo+r.Error) || bot > 0 && bot < bots-1 && r.Elo >= ratings[bot-1].Elo {
			t.Errorf("bot %d: %+v", bot, r)
		}
	}
}

// simulate plays games between random groups of bots of the given strengths.
func simulate(random *rand.Rand, truth []float64, seats, games int) (tallies []Tally) {
	for range games {
		bots, total := random.Perm(len(truth))[:seats], 0.0
		for _, bot := range bots {
			total += math.Pow(10, truth[bot]/400)
		}
		winner, luck := 0, random.Float64()*total
		for ; winner < seats-1; winner++ {
			if luck -= math.Pow(10, truth[bots[winner]]/400); luck < 0 {
				break
			}
		}
		tallies = append(tallies, Tally{bots, 1 << winner, 1})
	}
	return tallies
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	truth := []float64{1250, 1350, 1450, 1500, 1500, 1550, 1650, 1750}
	for _, c := range []struct{ seats, games int }{{2, 112}, {2, 1000}, {3, 336}} {
		const tournaments = 400
		covered := 0
		for range tournaments {
			for bot, r := range fit(t, len(truth), simulate(random, truth, c.seats, c.games)...) {
				if math.Abs(r.Elo-truth[bot]) <= r.Error {
					covered++
				}
			}
		}
		share := float64(covered) / float64(tournaments*len(truth))
		t.Logf("%d seats, %d games: %.1f%% covered", c.seats, c.games, 100*share)
		if share < 0.935 || share > 0.965 {
			t.Error("that is not about 95%")
		}
	}
}

func TestOrderDoesNotMatter(t *testing.T) {
	tallies := simulate(rand.New(rand.NewPCG(3, 4)), []float64{1400, 1500, 1600}, 2, 100)
	forward := fit(t, 3, tallies...)
	slices.Reverse(tallies)
	for bot, r := range fit(t, 3, tallies...) {
		if math.Abs(r.Elo-forward[bot].Elo) > 1e-6 {
			t.Errorf("bot %d: %v and %v", bot, r, forward[bot])
		}
	}
}
