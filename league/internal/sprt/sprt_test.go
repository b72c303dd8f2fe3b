package sprt

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/rating"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func finish(places ...int) (result hub.Result) {
	for _, place := range places {
		result.Seats = append(result.Seats, hub.SeatResult{Place: place})
	}
	return result
}

// pairs returns a sample of two-seat deals, counted by 0, ½, 1, 1½ and 2 points.
func pairs(counts ...float64) *Sample {
	games := []hub.Result{finish(1, 0), finish(0, 0), finish(0, 1)}
	sample := NewSample(2)
	for halves, count := range counts {
		var deal Deal
		deal.Add(games[halves/2], 0)
		deal.Add(games[(halves+1)/2], 0)
		if count > 0 {
			sample.Add(deal, count)
		}
	}
	return sample
}

// The counts and their ratios are those of fastchess's tests.
func TestKnownRatios(t *testing.T) {
	for _, c := range []struct {
		elo0, elo1, want float64
		sample           *Sample
	}{
		{0.5, 2.5, -3.07, pairs(223, 9863, 21279, 10037, 246)},
		{0, 2, -4.98, pairs(871, 26175, 55983, 26678, 821)},
	} {
		if got := c.sample.LLR(c.elo0, c.elo1); math.Abs(got-c.want) > 0.005 {
			t.Errorf("%v to %v: %.4f, want %.2f", c.elo0, c.elo1, got, c.want)
		}
	}
}

func TestLopsidedSamples(t *testing.T) {
	for name, c := range map[string]struct {
		sample *Sample
		sign   float64
	}{
		"all won":   {pairs(0, 0, 0, 0, 40), 1},
		"all lost":  {pairs(40, 0, 0, 0, 0), -1},
		"all split": {pairs(0, 0, 40, 0, 0), -1},
	} {
		llr, e := c.sample.LLR(0, 30), c.sample.Estimate()
		if !(c.sign*llr > Bound && -widest < e.Low && e.Low < e.Elo && e.Elo < e.High && e.High < widest) {
			t.Errorf("%s: a ratio of %v, and %+v", name, llr, e)
		}
	}
	if llr := pairs(0, 0, 0, 0, 3).LLR(0, 30); llr > Bound/10 {
		t.Errorf("three won pairs give a ratio of %v", llr)
	}
}

func TestEloMeansWhatItDoesInTheStandings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seats := rapid.IntRange(2, 8).Draw(t, "seats")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		sample, evidence := NewSample(seats), rating.Evidence{}
		for round := range 60 {
			var deal Deal
			for seat := range seats {
				result, game := finish(make([]int, seats)...), rating.Game{Round: round}
				for other := range seats {
					bot, place := 1, 1+random.IntN(seats)
					if other == seat {
						bot, place = 0, random.IntN(seats+1)
					}
					if result.Seats[other].Place = place; random.IntN(10) == 0 {
						result.Seats[other].Fault, place = &hub.Fault{}, rating.Failed
					}
					game.Bots, game.Places = append(game.Bots, bot), append(game.Places, uint8(place))
				}
				deal.Add(result, seat)
				evidence.Add(game)
			}
			sample.Add(deal, 1)
		}
		ratings, err := evidence.Rate(2)
		if got := sample.Estimate().Elo; err != nil || math.Abs(got-(ratings[0].Elo-ratings[1].Elo)) > 2 {
			t.Fatalf("%.2f, but the standings have %+v (%v)", got, ratings, err)
		}
	})
}

// A trial is a kind of game, between bots of a known difference.
type trial struct {
	name  string
	seats int
	// dealt is the chance that the deal, and not each game's own luck, decides.
	dealt float64
	// draws is the share of two-seat games that are drawn.
	draws      float64
	winnerOnly bool
}

var trials = []trial{
	{name: "pairs", seats: 2},
	{name: "pairs/drawn", seats: 2, draws: 0.6},
	{name: "pairs/dealt", seats: 2, dealt: 0.5},
	{name: "three-seats/winner-only", seats: 3, dealt: 0.3, winnerOnly: true},
	{name: "five-seats", seats: 5},
}

// deal plays one. The bots finish in the order of exponential times, whose
// rates are their weights.
func (c trial) deal(random *rand.Rand, weight float64) (deal Deal) {
	result, dealt := finish(make([]int, c.seats)...), random.Float64() < c.dealt
	for game := range c.seats {
		switch luck := random.Float64(); {
		case dealt && game > 0:
		case luck < c.draws:
			result = finish(0, 0)
		case c.draws > 0 && luck < c.draws/2+weight/(1+weight):
			result = finish(0, 1)
		case c.draws > 0:
			result = finish(1, 0)
		default:
			for seat := range result.Seats {
				result.Seats[seat].Score = int64(-1e12 * random.ExpFloat64())
			}
			result.Seats[0].Score = int64(float64(result.Seats[0].Score) / weight)
			result.PlaceByScore()
			for seat, r := range result.Seats {
				if c.winnerOnly {
					result.Seats[seat].Place = min(1, r.Place)
				}
			}
		}
		deal.Add(result, 0)
	}
	return deal
}

// measure runs the test from 0 to 30 Elo so often. It returns how often that
// accepted 30, how often the interval held the truth, and the mean of the games.
func (c trial) measure(elo float64, tests int) (accepted, covered, games float64) {
	random, each := rand.New(rand.NewPCG(uint64(elo), uint64(c.seats))), 1/float64(tests)
	for range tests {
		sample, llr := NewSample(c.seats), 0.0
		for ; math.Abs(llr) < Bound; llr = sample.LLR(0, 30) {
			sample.Add(c.deal(random, weightOf(elo)), 1)
			games += each * float64(c.seats)
		}
		if llr > 0 {
			accepted += each
		}
		if e := sample.Estimate(); e.Low <= elo && elo <= e.High {
			covered += each
		}
	}
	return accepted, covered, games
}

// It takes about 2,000 tests to tell 5% from 6%, so the other trials are left to the benchmark.
func TestErrorRates(t *testing.T) {
	for _, elo := range []float64{0, 30} {
		accepted, covered, _ := trials[1].measure(elo, 2000)
		wrong := min(accepted, 1-accepted)
		t.Logf("at %v Elo: %.1f%% wrong, %.1f%% covered", elo, 100*wrong, 100*covered)
		if wrong > 0.06 || covered < 0.93 || (accepted > 0.5) != (elo > 0) {
			t.Error("want at most 6% wrong, and at least 93% covered")
		}
	}
}

func BenchmarkErrorRates(b *testing.B) {
	for _, c := range trials {
		b.Run(c.name, func(b *testing.B) {
			const tests = 3000
			falseYes, covered0, games := c.measure(0, tests)
			trueYes, covered30, _ := c.measure(30, tests)
			_, covered15, most := c.measure(15, tests/3)
			b.ReportMetric(100*falseYes, "%false-yes")
			b.ReportMetric(100*(1-trueYes), "%false-no")
			b.ReportMetric(100*min(covered0, covered15, covered30), "%covered")
			b.ReportMetric(games, "games-at-0")
			b.ReportMetric(most, "games-at-15")
		})
	}
}
