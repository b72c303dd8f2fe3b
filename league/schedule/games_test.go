package schedule

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// firstWins adds a game that the lowest number won.
func firstWins(history *History, lineup Lineup) {
	points := make([]int, len(lineup))
	points[slices.Index(lineup, slices.Min(lineup))] = 2
	history.Add(lineup, points, 1)
}

// A stored tournament resumes only if its schedule stays as it was. The hash
// is that of the same loop in release 0.1.0.
func TestReleasedSchedulesStay(t *testing.T) {
	sum := sha256.New()
	for _, format := range []Format{RoundRobin, Gauntlet, Swiss} {
		for seats := 2; seats <= 3; seats++ {
			for bots := 3; bots <= 20; bots++ {
				s, history := Schedule{Plan: Plan{format, bots, seats, 7}, Deals: DealPerRound}, NewHistory(bots)
				for round := range 4 {
					for _, game := range s.Games(round, history) {
						fmt.Fprintln(sum, game.Lineup, game.Deal)
						firstWins(history, game.Lineup)
					}
				}
			}
		}
	}
	if got := fmt.Sprintf("%.8x", sum.Sum(nil)); got != "eecf137bb6fe3161" {
		t.Errorf("the schedules hash to %s", got)
	}
}

func anySchedule(t *rapid.T, formats ...Format) Schedule {
	seats := rapid.IntRange(2, MaxSeats).Draw(t, "seats")
	return Schedule{Deals: DealPerGroup, Plan: Plan{
		Format: rapid.SampledFrom(formats).Draw(t, "format"),
		Seats:  seats,
		Bots:   rapid.IntRange(seats, 30).Draw(t, "bots"),
		Seed:   rapid.Uint64().Draw(t, "seed"),
	}}
}

func TestEachDealIsOneGroupInEverySeat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anySchedule(t, RoundRobin, Gauntlet, Swiss)
		history, byDeal := NewHistory(s.Bots), map[uint64][]Lineup{}
		for round := range 2 {
			for _, game := range s.Games(round, history) {
				byDeal[game.Deal] = append(byDeal[game.Deal], game.Lineup)
				firstWins(history, game.Lineup)
			}
		}
		want := map[int]int{3: 6}[s.Seats] // every order
		if want == 0 {
			want = s.Seats // every rotation
		}
		for _, lineups := range byDeal {
			orders, inSeat := map[string]bool{}, map[[2]int]int{}
			for _, lineup := range lineups {
				orders[fmt.Sprint(lineup)] = true
				for seat, bot := range lineup {
					inSeat[[2]int{bot, seat}]++
				}
			}
			if len(lineups) != want || len(orders) != want || len(inSeat) != s.Seats*s.Seats || slices.Max(slices.Collect(maps.Values(inSeat))) != want/s.Seats {
				t.Fatalf("one deal has %v", lineups)
			}
		}
	})
}

func TestSamplesAreBalanced(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anySchedule(t, RoundRobin, Gauntlet)
		history := NewHistory(s.Bots)
		for _, game := range s.Games(rapid.IntRange(0, 9).Draw(t, "round"), nil) {
			firstWins(history, game.Lineup)
		}
		for bot := 1; bot < s.Bots; bot++ {
			if history.games[bot] != history.games[1] || s.Format == RoundRobin && history.games[bot] != history.games[0] {
				t.Fatalf("the bots play %v games", history.games)
			}
			for rival := range bot {
				if history.met[[2]int{bot, rival}] == 0 && (s.Format == RoundRobin || rival == 0) {
					t.Fatalf("%d and %d never meet", bot, rival)
				}
			}
		}
	})
}

func TestAChangeOfRosterMovesNoOtherGame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anySchedule(t, RoundRobin, Gauntlet)
		before, late, gone := s.Games(1, nil), rapid.IntRange(1, 3).Draw(t, "late"), rapid.IntRange(1, s.Bots-1).Draw(t, "gone")
		s.Roster = Roster{Intakes: []Intake{{Bots: late, Absent: []int{gone}}}, Withdrawn: []int{gone}}
		after, plays := map[string]bool{}, map[int]bool{}
		for _, game := range s.Games(1, nil) {
			after[fmt.Sprint(game)] = true
			for _, bot := range game.Lineup {
				plays[bot] = true
			}
		}
		for _, game := range before {
			if after[fmt.Sprint(game)] == slices.Contains(game.Lineup, gone) {
				t.Fatalf("%v, where %d has left", game, gone)
			}
		}
		if plays[gone] || len(plays) != s.Bots+late-1 {
			t.Fatalf("these play: %v", plays)
		}
	})
}
