package standings

import (
	"testing"

	"agon/hub"
	"agon/league/store"
)

func TestMeetingsOfFewAndManyBots(t *testing.T) {
	for _, bots := range []int{3, denseBots, denseBots + 1} {
		var s Standings
		entrants := make([]store.Entrant, bots)
		for i := range entrants {
			entrants[i].Version.Number = 1
		}
		s.enter(entrants)
		last := bots - 1
		for _, places := range [][3]int{{0, 1, 1}, {0, 1, 2}, {1, 0, 1}} {
			s.count([]int{last, 0, last - 1}, store.Outcome{Result: hub.Result{Seats: []hub.SeatResult{{Place: places[0]}, {Place: places[1]}, {Place: places[2]}}}})
		}
		for pair, want := range map[[2]int]Meeting{
			{last, 0}: {2, 0, 1}, {0, last}: {1, 0, 2}, {0, last - 1}: {2, 1, 0}, {last - 1, last}: {0, 1, 2}, {last, last}: {},
		} {
			if got := s.Meeting(pair[0], pair[1]); got != want {
				t.Errorf("%d bots, %v: %+v, want %+v", bots, pair, got, want)
			}
		}
	}
}
