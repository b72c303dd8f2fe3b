package rating

import (
	"cmp"
	"math"
	"slices"
)

// Failed is the place of a seat with a fault, which is behind all others.
const Failed = math.MaxUint8

// maxSeats is the most seats in a Game.
const maxSeats = 8

// A Game is one finished game.
type Game struct {
	Bots   []int   // by seat, at most 8
	Places []uint8 // by seat: lower is better, and equal places tie
	// Round tells deals apart: the same bots in the same round had one deal.
	Round int
	// Repeat is set if the game repeated another move for move.
	Repeat bool
}

// Evidence is a tournament's games, with what is known of how they depend on
// each other. The zero value holds no games.
type Evidence struct {
	// SharedRounds is set if all the games of a round had one deal.
	SharedRounds bool
	// Adaptive is set if results decided who met whom, as in Swiss.
	Adaptive bool

	groups []*group
	index  map[groupKey]*group
	// A group's games mostly come in a row, so the last one is kept at hand.
	lastKey groupKey
	last    *group
}

// A groupKey holds a group's bots in order, counted from 1. MaxBots fits.
type groupKey [maxSeats]uint16

// Add counts a game. It keeps none of its slices.
func (e *Evidence) Add(played Game) {
	if slices.Min(played.Places) == Failed {
		return
	}
	seats := []int{0, 1, 2, 3, 4, 5, 6, 7}[:len(played.Bots)] // by member
	slices.SortStableFunc(seats, func(a, b int) int { return cmp.Compare(played.Bots[a], played.Bots[b]) })
	var key groupKey
	for member, seat := range seats {
		key[member] = uint16(played.Bots[seat] + 1)
	}
	g := e.last
	if key != e.lastKey {
		g = e.index[key]
	}
	if g == nil {
		if e.index == nil {
			e.index = map[groupKey]*group{}
		}
		// Most groups play at least once in each seat.
		n := len(seats)
		g = &group{bots: slices.Clone(played.Bots), games: make([]game, 0, n), places: make([]uint8, 0, n*n)}
		slices.Sort(g.bots)
		e.index[key], e.groups = g, append(e.groups, g)
	}
	e.lastKey, e.last = key, g
	added := game{round: int32(played.Round), fresh: !played.Repeat && !slices.Contains(played.Places, Failed)}
	for member, seat := range seats {
		added.seating |= uint32(member) << (4 * seat)
		g.places = append(g.places, played.Places[seat])
	}
	g.games = append(g.games, added)
}

// Rate rates the bots numbered from 0.
func (e *Evidence) Rate(bots int) ([]Rating, error) {
	e.weigh()
	return model{bots, e.groups}.rate(e.estimate)
}

// weigh sets each game's weight. Repeats cannot simply be dropped: a pairing
// with few different games would then count for less than the others, and a
// result that is reached in few ways for less than a rarer one. So all games
// count, except that a group that only ever repeats itself counts for no more
// rounds than the groups that vary. If none varies, that is one round.
func (e *Evidence) weigh() {
	most := 1
	seen := map[uint32]seatOrder{}
	for _, g := range e.groups {
		if g.survey(seen); g.varies {
			for _, order := range seen {
				most = max(most, order.games)
			}
		}
	}
	for _, g := range e.groups {
		if !g.varies {
			g.survey(seen)
		}
		for i := range g.games {
			game := &g.games[i]
			if game.weight = 1; !g.varies {
				game.weight = min(1, float32(most)/float32(seen[game.seating].games))
			}
		}
	}
}

// A seatOrder sums up a group's games in the same seats.
type seatOrder struct {
	games, fresh int
	first        int // its first game
}

// survey fills orders, by seating, and finds out whether the group varies.
// Faults that have the same result are alike, at whatever move they came.
func (g *group) survey(orders map[uint32]seatOrder) {
	clear(orders)
	for i, game := range g.games {
		order, known := orders[game.seating]
		if !known {
			order.first = i
		}
		if order.games++; game.fresh {
			order.fresh++
		}
		g.varies = g.varies || order.fresh > 1 || !slices.Equal(g.placesIn(i), g.placesIn(order.first))
		orders[game.seating] = order
	}
}

// Components gives each bot the lowest number among those that a chain of
// games connects it to. Ratings compare only within one component.
func (e *Evidence) Components(bots int) []int {
	parent := make([]int, bots)
	for bot := range parent {
		parent[bot] = bot
	}
	root := func(bot int) int {
		for parent[bot] != bot {
			parent[bot] = parent[parent[bot]]
			bot = parent[bot]
		}
		return bot
	}
	for _, g := range e.groups {
		for _, bot := range g.bots {
			a, b := root(bot), root(g.bots[0])
			parent[max(a, b)] = min(a, b)
		}
	}
	for bot := range parent {
		parent[bot] = root(bot)
	}
	return parent
}
