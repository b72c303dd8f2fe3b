package schedule

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestRoundsAreBalanced(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan := Plan{
			Format: rapid.SampledFrom([]Format{RoundRobin, Gauntlet}).Draw(t, "format"),
			Bots:   rapid.IntRange(3, 40).Draw(t, "bots"),
			Seats:  rapid.IntRange(2, 3).Draw(t, "seats"),
			Seed:   rapid.Uint64().Draw(t, "seed"),
		}
		round := rapid.IntRange(0, 9).Draw(t, "round")
		games := plan.Round(round, nil)
		if len(games) != plan.GamesPerRound() || len(games) > 2*plan.Bots*plan.Bots+336 || !reflect.DeepEqual(games, plan.Round(round, nil)) {
			t.Fatalf("%d games", len(games))
		}
		history, inSeat := NewHistory(plan.Bots), map[[2]int]int{}
		for _, lineup := range games {
			history.Add(lineup, make([]int, plan.Seats), 1)
			for seat, bot := range lineup {
				inSeat[[2]int{bot, seat}]++
				if slices.Index(lineup, bot) != seat {
					t.Fatalf("%v seats a bot twice", lineup)
				}
			}
		}
		for bot := 1; bot < plan.Bots; bot++ {
			if history.games[bot] != history.games[1] || inSeat[[2]int{bot, 0}]*plan.Seats != history.games[bot] {
				t.Fatalf("bot %d: games %v, seats %v", bot, history.games, inSeat)
			}
			for rival := range bot {
				if history.met[[2]int{bot, rival}] == 0 && (plan.Format == RoundRobin || rival == 0) {
					t.Fatalf("%d and %d never meet", bot, rival)
				}
			}
		}
	})
}

func TestSmallRounds(t *testing.T) {
	for want, plan := range map[string]Plan{
		"[[0 1] [1 0] [0 2] [2 0] [1 2] [2 1]]":             {Format: RoundRobin, Bots: 3, Seats: 2},
		"[[0 1] [1 0] [0 2] [2 0]]":                         {Format: Gauntlet, Bots: 3, Seats: 2},
		"[[0 1 2] [0 2 1] [1 0 2] [1 2 0] [2 0 1] [2 1 0]]": {Format: RoundRobin, Bots: 3, Seats: 3},
	} {
		if got := fmt.Sprint(plan.Round(0, nil)); got != want {
			t.Errorf("%+v: %s", plan, got)
		}
	}
}

// The lower number always wins.
func TestSwiss(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan := Plan{Swiss, rapid.IntRange(8, 33).Draw(t, "bots"), rapid.IntRange(2, 3).Draw(t, "seats"), rapid.Uint64().Draw(t, "seed")}
		history, perGroup := NewHistory(plan.Bots), len(orders(make(Lineup, plan.Seats)))
		for round := range plan.DefaultRounds() {
			games := plan.Round(round, history)
			if len(games) != plan.Bots/plan.Seats*perGroup {
				t.Fatalf("round %d has %d games", round, len(games))
			}
			for _, lineup := range games {
				points := make([]int, plan.Seats)
				points[slices.Index(lineup, slices.Min(lineup))] = 2
				history.Add(lineup, points, 1)
				if plan.Seats == 2 && history.met[[2]int(lineup)] > perGroup {
					t.Fatalf("%v meet again in round %d", lineup, round)
				}
			}
			if slices.Max(history.games)-slices.Min(history.games) > perGroup {
				t.Fatalf("byes are uneven: %v", history.games)
			}
		}
		// Leaders have met, so no other bot has kept a perfect score.
		for bot := 1; plan.Seats == 2 && plan.Bots&(plan.Bots-1) == 0 && bot < plan.Bots; bot++ {
			if history.points[bot] == 2*history.games[bot] {
				t.Fatalf("bot %d is unbeaten", bot)
			}
		}
	})
}
