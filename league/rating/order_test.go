package rating_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"agon/league/rating"
	"agon/league/schedule"
)

func TestWholeOrderGivesTheTrueStrengths(t *testing.T) {
	elos := evenly(8, -210, 210)
	for seats := 2; seats <= schedule.MaxSeats; seats++ {
		luck, evidence := rand.New(rand.NewPCG(1, uint64(seats)*7)), &rating.Evidence{}
		for round := range 40_000 / seats {
			bots, seated := luck.Perm(len(elos))[:seats], []float64{}
			for _, bot := range bots {
				seated = append(seated, elos[bot])
			}
			evidence.Add(rating.Game{Bots: bots, Places: race(0)(seated, 0, luck), Round: round})
		}
		for bot, r := range (scenario{bots: elos}).rate(t, evidence) {
			if math.Abs(r.Elo-rating.Mean-elos[bot]) > 2*r.Error || r.Error > 12 {
				t.Errorf("%d seats: %+v, want %v", seats, r, rating.Mean+elos[bot])
			}
		}
	}
}

func TestEveryPlaceCountsAndTiesAreLevel(t *testing.T) {
	for _, places := range [][]uint8{
		{0, 0},
		{0, 1, 2},
		{0, 0, 2},
		{0, 1, 1, 3},
		{0, 0, 0, 0, rating.Failed},
		{5, 4, 3, 2, 1, 0},
		{0, 1, 1, 3, 3, 5, rating.Failed},
		{0, 0, 2, 3, 3, 3, 6, 6},
	} {
		evidence := &rating.Evidence{}
		for round := range 10 {
			evidence.Add(rating.Game{Bots: []int{0, 1, 2, 3, 4, 5, 6, 7}[:len(places)], Places: places, Round: round})
		}
		ratings := scenario{bots: make([]float64, len(places))}.rate(t, evidence)
		for a := range places {
			for b := range places {
				if lead := ratings[a].Elo - ratings[b].Elo; (places[a] < places[b]) != (lead > 0.01) {
					t.Errorf("the places %v give %+v", places, ratings)
				}
			}
		}
	}
}
