package schedule

import (
	"cmp"
	"slices"
)

// searchSteps bounds the search for a round without rematches.
const searchSteps = 200_000

// A History is what Swiss pairing knows of earlier games. It does not depend
// on the order in which they are added.
type History struct {
	points, games []int
	met           map[[2]int]int
}

// NewHistory returns the history before the first round.
func NewHistory(bots int) *History {
	return &History{points: make([]int, bots), games: make([]int, bots), met: map[[2]int]int{}}
}

// Add counts a game, or as many as times says. Each seat has 2 points for a
// win and 1 for a draw.
func (h *History) Add(lineup Lineup, points []int, times int) {
	for seat, bot := range lineup {
		h.points[bot] += times * points[seat]
		h.games[bot] += times
		for _, rival := range lineup {
			h.met[[2]int{bot, rival}] += times
		}
	}
}

// swiss groups bots of like score who have met least. Ties keep the order of
// bots. Those left over sit out: the lowest of the bots that have played most.
func (h *History) swiss(bots []int, seats int) []Lineup {
	slices.SortStableFunc(bots, func(a, b int) int { // by points per game
		return cmp.Compare(h.points[b]*max(1, h.games[a]), h.points[a]*max(1, h.games[b]))
	})
	for len(bots)%seats != 0 {
		idle := 0
		for i, bot := range bots {
			if h.games[bot] >= h.games[bots[idle]] {
				idle = i
			}
		}
		bots = slices.Delete(bots, idle, idle+1)
	}
	for meetings := 0; ; meetings += len(seatings(make(Lineup, seats))) {
		s := search{History: h, seats: seats, meetings: meetings, steps: searchSteps, taken: make([]bool, len(bots)), bots: bots}
		if s.extend(0) {
			return slices.Collect(slices.Chunk(s.order, seats))
		}
	}
}

// A search looks for an order of bots in which each run of seats is a group
// whose members have shared at most so many games.
type search struct {
	*History
	bots            []int
	seats, meetings int
	steps           int
	taken           []bool
	order           Lineup
}

// extend adds the remaining bots, the next from place from onwards.
func (s *search) extend(from int) bool {
	if len(s.order) == len(s.bots) {
		return true
	}
	group := s.order[len(s.order)-len(s.order)%s.seats:]
	if len(group) == 0 {
		return s.try(slices.Index(s.taken, false))
	}
	for place := from; place < len(s.bots) && s.steps > 0; place++ {
		tired := func(rival int) bool { return s.met[[2]int{s.bots[place], rival}] > s.meetings }
		if !s.taken[place] && !slices.ContainsFunc(group, tired) && s.try(place) {
			return true
		}
	}
	return false
}

func (s *search) try(place int) bool {
	s.steps--
	s.taken[place], s.order = true, append(s.order, s.bots[place])
	if s.extend(place + 1) {
		return true
	}
	s.taken[place], s.order = false, s.order[:len(s.order)-1]
	return false
}
