package csrobots

import (
	"cmp"
	"slices"

	game "agon/game/csrobots"
)

// These bound the work of planning one trip, however many packages there are.
const (
	maxCargoStops = 48  // the nearest packages on board that are routed
	maxOffers     = 160 // the packages of a pile that are weighed against each other
	maxAdded      = 32  // the packages added one by one; the rest fill up in bulk
	maxSeeds      = 32  // the packages from which a load is grown
)

// detourSlack keeps a light package that lies on the way from always beating a
// heavy one a few steps off it.
const detourSlack = 4

// A trip is a plan to pick some packages up at one cell, perhaps none, and
// then deliver everything on board.
type trip struct {
	load  []game.Package
	gain  game.Amount // the load's weight
	turns int         // until the next trip can begin
	first game.Point  // the first stop
}

func (t trip) rate() float64 { return float64(t.gain) / float64(max(t.turns, 1)) }

// A loader plans the trips that begin at one cell.
type loader struct {
	chart
	packages []game.Package // by place: nothing, the cargo, then the offers
	carried  int            // the last place that is cargo
	pile     []game.Package
	room     game.Amount
	travel   int // the turns before the route begins
	money    int // the turns that the robot can pay for
}

// newLoader prepares to load from a pile of deliverable packages at start.
// Sources are where later trips may begin.
func newLoader(a *atlas, me game.Robot, start game.Point, travel int, pile []game.Package, sources []source) *loader {
	l := &loader{pile: pile, room: me.Room(), travel: travel, money: int(me.Money)}
	distance := func(p game.Package) float64 { return float64(a.steps(start, p.Destination)) }
	cargo := lowest(a.deliverable(me.Cargo, me.Strength), maxCargoStops, distance)
	l.carried = len(cargo)
	l.packages = slices.Concat([]game.Package{{Destination: start}}, cargo, offers(pile, distance))

	var places []game.Point
	for _, p := range l.packages {
		places = append(places, p.Destination)
	}
	for _, s := range sources {
		places = append(places, s.at)
	}
	l.steps = a.table(places)
	l.back = make([]int32, len(l.packages))
	for i := range l.back {
		if toSources := l.steps[i][len(l.packages):]; len(toSources) > 0 {
			l.back[i] = slices.Min(toSources)
		}
	}
	return l
}

// offers returns the packages worth a close look: half for their weight by
// distance, and half for their nearness alone.
func offers(pile []game.Package, distance func(game.Package) float64) []game.Package {
	ranked := lowest(pile, len(pile), func(p game.Package) float64 { return (distance(p) + 1) / float64(p.Weight) })
	if len(ranked) <= maxOffers {
		return ranked
	}
	return slices.Concat(ranked[:maxOffers/2], lowest(ranked[maxOffers/2:], maxOffers/2, distance))
}

// lowest returns the n items of least cost, in order.
func lowest[T game.Package | source](items []T, n int, cost func(T) float64) []T {
	type priced struct {
		index int
		cost  float64
	}
	order := make([]priced, len(items))
	for i, item := range items {
		order[i] = priced{i, cost(item)}
	}
	slices.SortFunc(order, func(a, b priced) int { return cmp.Or(cmp.Compare(a.cost, b.cost), a.index-b.index) })
	best := make([]T, min(n, len(items)))
	for i := range best {
		best[i] = items[order[i].index]
	}
	return best
}

// cargoRoute returns a short route that delivers what is on board.
func (l *loader) cargoRoute() route {
	r := emptyRoute()
	for place := l.carried; place > 0; place-- {
		r = l.with(r, place)
	}
	l.untangle(r)
	return r
}

// trip describes a route, and reports whether the money lasts to its last drop.
func (l *loader) trip(r route) (trip, bool) {
	out, round := l.turns(r)
	t := trip{turns: min(l.travel+round, l.money), first: l.packages[max(r[1], 0)].Destination}
	for _, place := range r {
		if place > l.carried {
			t.load = append(t.load, l.packages[place])
		}
	}
	t.gain = game.Weight(t.load)
	return t, l.travel+out <= l.money
}

// best returns the trip of most merit among those that pick something up, and
// whether there is one. An empty robot tries loads grown from several seeds.
func (l *loader) best(merit func(trip) float64) (best trip, found bool) {
	var bestRoute route
	consider := func(r route) bool {
		t, affordable := l.trip(r)
		if affordable && (!found || merit(t) > merit(best)) {
			best, bestRoute, found = t, r, true
		}
		return affordable
	}
	if l.carried > 0 {
		l.grow(l.cargoRoute(), l.room, consider)
	} else {
		for seed := 1; seed < min(len(l.packages), 1+maxSeeds); seed++ {
			if r := l.with(emptyRoute(), seed); consider(r) {
				l.grow(r, l.room-l.packages[seed].Weight, consider)
			}
		}
	}
	if len(best.load) >= maxAdded {
		best.load = l.topUp(best.load, bestRoute)
	}
	// A push knocks off the package that was picked last.
	slices.SortStableFunc(best.load, func(a, b game.Package) int { return cmp.Compare(b.Weight, a.Weight) })
	return best, found
}

// grow adds to the route, again and again, the package that brings the most
// weight for its detour. It keeps each longer route that accept allows.
func (l *loader) grow(r route, room game.Amount, accept func(route) bool) {
	tried := make([]bool, len(l.packages))
	for _, place := range r[:len(r)-1] {
		tried[place] = true
	}
	for range maxAdded {
		choice, choiceWorth := 0, -1.0
		for place := l.carried + 1; place < len(l.packages); place++ {
			if weight := l.packages[place].Weight; !tried[place] && weight <= room {
				_, extra := l.cheapestSlot(r, place)
				if worth := float64(weight) / float64(extra+detourSlack); worth > choiceWorth {
					choice, choiceWorth = place, worth
				}
			}
		}
		if choice == 0 {
			return
		}
		tried[choice] = true
		if longer := l.with(r, choice); accept(longer) {
			r, room = longer, room-l.packages[choice].Weight
		}
	}
}

// topUp fills the room that a long load leaves with the packages that are
// heaviest for their distance from its route.
func (l *loader) topUp(load []game.Package, r route) []game.Package {
	rest := slices.DeleteFunc(slices.Clone(l.pile), func(p game.Package) bool { return slices.Contains(load, p) })
	rest = lowest(rest, len(rest), func(p game.Package) float64 {
		gap := game.Unreachable
		for _, place := range r[:len(r)-1] {
			gap = min(gap, p.Destination.Distance(l.packages[place].Destination))
		}
		return float64(gap+detourSlack) / float64(p.Weight)
	})
	return append(load, fill(rest, l.room-game.Weight(load))...)
}
