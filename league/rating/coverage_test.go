package rating_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"agon/game/dice"
	"agon/game/reversi"
	"agon/league/rating"
	"agon/league/schedule"
)

// A table plays one game between bots that each have one parameter, and
// returns the places. luck is the bots' own chance, which no deal fixes.
type table func(bots []float64, deal uint64, luck *rand.Rand) []uint8

// playDice seats bots that save at a number of points, with the referee's dice.
// With two bots, the third seat never throws.
func playDice(holds []float64, deal uint64, _ *rand.Rand) []uint8 {
	var p dice.Position
	for !p.Over() {
		seat := p.Mover()
		cup := dice.NewCup(deal, seat, p.Round())
		for p.Mover() == seat && !p.Over() {
			move := dice.Saving()
			if int(seat) < len(holds) && float64(p.Unsaved()) < holds[seat] {
				move = dice.Throwing(cup.Throw())
			}
			p.Play(move)
		}
	}
	places := make([]uint8, len(holds))
	if winner, won := p.Winner(); won {
		places = slices.Repeat([]uint8{1}, len(holds))
		places[winner] = 0
	}
	return places
}

// playReversi plays on 6x6 from the deal's opening. A bot takes the square
// that is farthest out with some probability, and otherwise any.
func playReversi(care []float64, deal uint64, luck *rand.Rand) []uint8 {
	const size = 6
	p := reversi.Start(size, reversi.Black)
	for _, square := range reversi.Opening(size, reversi.Black, 10, deal) {
		p.Play(square)
	}
	out := func(s reversi.Square) int {
		return (2*s.Col-size+1)*(2*s.Col-size+1) + (2*s.Row-size+1)*(2*s.Row-size+1)
	}
	for moves := p.Moves(); len(moves) > 0; moves = p.Moves() {
		move := moves[luck.IntN(len(moves))]
		if luck.Float64() < care[p.ToMove] {
			move = slices.MaxFunc(moves, func(a, b reversi.Square) int { return out(a) - out(b) })
		}
		p.Play(move)
	}
	places := []uint8{0, 0}
	if winner, won := p.Leader().Winner(); won {
		places[winner.Opponent()] = 1
	}
	return places
}

// race follows the model, for bots of the given Elo. With the given
// probability a bot's form is fixed by the deal, and not by its own luck.
func race(dealt float64) table {
	return func(elos []float64, deal uint64, luck *rand.Rand) []uint8 {
		byDeal, form := luck.Float64() < dealt, make([]float64, len(elos))
		for seat, elo := range elos {
			source := luck
			if byDeal {
				source = rand.New(rand.NewPCG(deal, math.Float64bits(elo)*0x9e3779b97f4a7c15))
			}
			form[seat] = elo*math.Ln10/400 - math.Log(source.ExpFloat64())
		}
		places := make([]uint8, len(elos))
		for seat := range places {
			for _, rival := range form {
				if rival > form[seat] {
					places[seat]++
				}
			}
		}
		return places
	}
}

// coarse makes ties of neighbouring places.
func coarse(play table) table {
	return func(bots []float64, deal uint64, luck *rand.Rand) []uint8 {
		places := play(bots, deal, luck)
		for seat := range places {
			places[seat] /= 2
		}
		return places
	}
}

func evenly(bots int, low, high float64) (values []float64) {
	for i := range bots {
		values = append(values, low+(high-low)*float64(i)/float64(bots-1))
	}
	return values
}

type scenario struct {
	name          string
	play          table
	bots          []float64
	seats, rounds int
	format        schedule.Format
	deals         schedule.Deals
}

var holds = []float64{12, 18, 24, 30, 36, 45, 55, 70}

const byGroup, byRound = schedule.DealPerGroup, schedule.DealPerRound

// scenarios has each format with two seats and with three, and the hardest cases.
var scenarios = []scenario{
	{"dice/round-robin/1", playDice, holds, 3, 1, schedule.RoundRobin, byGroup},
	{"dice/gauntlet/1", playDice, holds, 3, 1, schedule.Gauntlet, byGroup},
	{"dice/swiss", playDice, evenly(24, 14, 60), 3, 5, schedule.Swiss, byGroup},
	{"reversi/round-robin/1", playReversi, evenly(8, 0, 1), 2, 1, schedule.RoundRobin, byGroup},
	{"reversi/gauntlet/5", playReversi, evenly(6, 0, 1), 2, 5, schedule.Gauntlet, byGroup},
	{"reversi/swiss", playReversi, evenly(16, 0, 1), 2, 4, schedule.Swiss, byGroup},
	{"model/swiss/close", race(0), evenly(64, -50, 50), 2, 6, schedule.Swiss, byGroup},
	{"model/eight-seats/ties", coarse(race(0.5)), evenly(16, -200, 200), 8, 1, schedule.RoundRobin, byGroup},
	{"dice/shared/2", playDice, holds[3:], 3, 2, schedule.RoundRobin, byRound},
}

// moreScenarios are left to the benchmark.
var moreScenarios = []scenario{
	{"dice/round-robin/4", playDice, holds, 3, 4, schedule.RoundRobin, byGroup},
	{"dice/round-robin/three", playDice, []float64{18, 30, 60}, 3, 30, schedule.RoundRobin, byGroup},
	{"dice/round-robin/sampled", playDice, evenly(14, 14, 66), 3, 1, schedule.RoundRobin, byGroup},
	{"dice/gauntlet/3", playDice, holds, 3, 3, schedule.Gauntlet, byGroup},
	{"dice/two-seats", playDice, holds, 2, 4, schedule.RoundRobin, byGroup},
	{"reversi/round-robin/3", playReversi, evenly(6, 0, 1), 2, 3, schedule.RoundRobin, byGroup},
	{"reversi/gauntlet/10", playReversi, evenly(6, 0, 1), 2, 10, schedule.Gauntlet, byGroup},
	{"model/round-robin", race(0), evenly(8, -250, 250), 2, 1, schedule.RoundRobin, byGroup},
	{"model/dealt", race(0.8), evenly(8, -150, 150), 2, 5, schedule.RoundRobin, byGroup},
	{"model/gauntlet", race(0), evenly(12, -100, 100), 2, 3, schedule.Gauntlet, byGroup},
	{"model/swiss/wide", race(0), evenly(64, -400, 400), 2, 6, schedule.Swiss, byGroup},
	{"model/swiss/dealt", race(0.5), evenly(32, -100, 100), 2, 8, schedule.Swiss, byGroup},
	{"dice/swiss/small", playDice, holds, 3, 3, schedule.Swiss, byGroup},
	{"model/swiss/small/3", race(0.7), evenly(8, -100, 100), 2, 3, schedule.Swiss, byGroup},
	{"model/swiss/small/6", race(0.7), evenly(8, -100, 100), 2, 6, schedule.Swiss, byGroup},
	{"model/four-seats/swiss", race(0.5), evenly(32, -200, 200), 4, 5, schedule.Swiss, byGroup},
	{"model/four-seats/gauntlet", race(0.5), evenly(12, -200, 200), 4, 2, schedule.Gauntlet, byGroup},
	{"model/five-seats", race(0.5), evenly(12, -200, 200), 5, 2, schedule.RoundRobin, byGroup},
	{"dice/shared/1", playDice, holds, 3, 1, schedule.RoundRobin, byRound},
	{"dice/shared/6", playDice, holds[2:], 3, 6, schedule.RoundRobin, byRound},
}

// evidence plays a whole tournament.
func (s scenario) evidence(seed uint64) *rating.Evidence {
	plan := schedule.Schedule{Plan: schedule.Plan{Format: s.format, Bots: len(s.bots), Seats: s.seats, Seed: seed}, Deals: s.deals}
	evidence := &rating.Evidence{SharedRounds: s.deals == byRound, Adaptive: s.format == schedule.Swiss}
	history, luck := schedule.NewHistory(len(s.bots)), rand.New(rand.NewPCG(seed, 1))
	for round := range s.rounds {
		for _, game := range plan.Games(round, history) {
			var seated []float64
			for _, bot := range game.Lineup {
				seated = append(seated, s.bots[bot])
			}
			places := s.play(seated, game.Deal, luck)
			evidence.Add(rating.Game{Bots: game.Lineup, Places: places, Round: round})
			if s.format == schedule.Swiss {
				history.Add(game.Lineup, swissPoints(places), 1)
			}
		}
	}
	return evidence
}

func swissPoints(places []uint8) []int {
	points := make([]int, len(places))
	for seat, place := range places {
		if place == 0 {
			points[seat] = 1
			if slices.Max(places) > 0 {
				points[seat] = 2
			}
		}
	}
	return points
}

func (s scenario) rate(t testing.TB, evidence *rating.Evidence) []rating.Rating {
	ratings, err := evidence.Rate(len(s.bots))
	if err != nil {
		t.Fatal(err)
	}
	return ratings
}

// truth is the ratings after 50 times as many games. Swiss stands in for a
// round robin, and is held to that.
func (s scenario) truth(t testing.TB) []rating.Rating {
	games := 50 * s.rounds * schedule.Plan{Format: s.format, Bots: len(s.bots), Seats: s.seats}.GamesPerRound()
	if s.format == schedule.Swiss {
		s.format = schedule.RoundRobin
	}
	s.deals, s.rounds = byGroup, 1+games/schedule.Plan{Format: s.format, Bots: len(s.bots), Seats: s.seats}.GamesPerRound()
	return s.rate(t, s.evidence(math.MaxUint64))
}

// judge returns the share of intervals that hold the truth, and their mean
// half-width as a multiple of 1.96 times the ratings' spread between seeds.
func judge(truth []rating.Rating, runs [][]rating.Rating) (coverage, width float64) {
	var claimed, needed float64
	seeds := float64(len(runs))
	for bot := range truth {
		var sum, squares float64
		for _, run := range runs {
			r := run[bot]
			if math.Abs(r.Elo-truth[bot].Elo) <= r.Error {
				coverage++
			}
			sum, squares, claimed = sum+r.Elo, squares+r.Elo*r.Elo, claimed+r.Error/seeds
		}
		needed += 1.96 * math.Sqrt((squares-sum*sum/seeds)/(seeds-1))
	}
	return coverage / seeds / float64(len(truth)), claimed / needed
}

// measure plays the scenario under enough seeds for so many intervals.
func (s scenario) measure(t testing.TB, intervals int) (coverage, width float64) {
	var runs [][]rating.Rating
	for seed := range intervals / len(s.bots) {
		runs = append(runs, s.rate(t, s.evidence(uint64(seed))))
	}
	return judge(s.truth(t), runs)
}

// Where a round shared its deal the intervals need only be honest.
func TestCoverage(t *testing.T) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			coverage, width := s.measure(t, 1000)
			t.Logf("%.1f%% covered, at %.2f times the width needed", 100*coverage, width)
			if coverage < 0.93 || width > 1.25 && s.deals == byGroup {
				t.Error("want at least 93%, and at most 1.25")
			}
		})
	}
}

// Three Swiss rounds of four bots are a round robin, and say no more than one.
func TestLevelScoresDoNotCollapseASmallSwiss(t *testing.T) {
	width := func(adaptive bool) float64 {
		evidence := rating.Evidence{Adaptive: adaptive}
		for a := range 4 {
			for b := range a {
				for _, bots := range [][]int{{a, b}, {b, a}} {
					evidence.Add(rating.Game{Bots: bots, Places: []uint8{0, 1}, Round: a ^ b - 1})
				}
			}
		}
		return scenario{bots: make([]float64, 4)}.rate(t, &evidence)[0].Error
	}
	if swiss, roundRobin := width(true), width(false); swiss < 2*roundRobin/3 {
		t.Errorf("±%.0f as Swiss, and ±%.0f as a round robin", swiss, roundRobin)
	}
}

// BenchmarkCoverage is TestCoverage with more scenarios, and less chance in its figures.
func BenchmarkCoverage(b *testing.B) {
	for _, s := range slices.Concat(scenarios, moreScenarios) {
		b.Run(s.name, func(b *testing.B) {
			coverage, width := s.measure(b, 3000)
			b.ReportMetric(100*coverage, "%covered")
			b.ReportMetric(width, "x-needed-width")
		})
	}
}
