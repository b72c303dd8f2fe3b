package csrobots

import (
	"slices"

	game "agon/game/csrobots"
)

// maxSources is how many cells with packages are compared in one plan.
const maxSources = 4

// An errand is a cell to go to, and the command to give there.
type errand struct {
	at      game.Point
	command game.Command
}

// A source is a cell that has packages for the robot, or may have.
type source struct {
	at     game.Point
	pile   []game.Package // the deliverable ones; none if the weight is a guess
	weight game.Amount
	travel int // the turns to get there and pick
}

// A planner chooses the next errand from one view.
type planner struct {
	*atlas
	view    *game.View
	me      game.Robot
	sources []source // the most promising
}

// survey finds the most promising sources that are not shunned.
func (p *planner) survey() {
	var all []source
	add := func(s source) {
		if s.travel = p.steps(p.me.At, s.at) + 1; p.reachable(s.at) && s.travel < int(p.me.Money) && !p.shuns(s.at) {
			all = append(all, s)
		}
	}
	found, visited := p.me.Score+game.Weight(p.me.Cargo), 0
	for _, pile := range p.view.Piles {
		if good := p.affordable(pile); len(good) > 0 {
			add(source{at: pile.At, pile: good, weight: game.Weight(good)})
			found += game.Weight(good)
		} else if pile.Clue == game.StrongClue {
			add(source{at: pile.At, weight: p.me.Strength/6 + 1})
		}
		if pile.Visited && p.board.At(pile.At) == game.Base {
			visited++
		}
	}
	// An unseen base is expected to be like the others, and at first to be full.
	// Only the nearest can be the best, however many there are.
	if visited < p.bases {
		unseen := func(at game.Point) bool {
			return p.board.At(at) == game.Base && !p.view.Pile(at).Visited && !p.shuns(at)
		}
		if at, ok := p.nearest(p.me.At, unseen); ok {
			add(source{at: at, weight: (p.me.Strength+found)/game.Amount(1+visited) + 1})
		}
	}
	p.sources = lowest(all, maxSources, func(s source) float64 {
		if s.at == p.me.At {
			return 0
		}
		return 1 / p.guess(s, p.me.Strength).rate()
	})
}

// affordable returns the pile's packages that the robot can lift, and might
// deliver before its money runs out.
func (p *planner) affordable(pile game.Pile) []game.Package {
	return slices.DeleteFunc(p.deliverable(pile.Packages, p.me.Strength), func(each game.Package) bool {
		return p.me.At.Distance(pile.At)+pile.At.Distance(each.Destination)+2 > int(p.me.Money)
	})
}

// guess estimates a trip from a source without looking at destinations: one
// package takes half the way round the map's edge, and a full load all of it.
func (p *planner) guess(s source, room game.Amount) trip {
	gain := min(s.weight, room)
	haul := float64(p.board.Width()+p.board.Height()) / 2 * (1 + float64(gain)/float64(p.me.Strength))
	return trip{gain: gain, turns: min(s.travel+int(haul), int(p.me.Money))}
}

// via returns the best trip that loads at the source, and whether there is one.
func (p *planner) via(s source, me game.Robot, merit func(trip) float64) (trip, bool) {
	room := me.Room()
	if s.pile != nil {
		pile := p.deliverable(s.pile, room)
		if len(pile) == 0 {
			return trip{}, false
		}
		return newLoader(p.atlas, me, s.at, s.travel, pile, p.sources).best(merit)
	}
	t := p.guess(s, room)
	if len(me.Cargo) == 0 {
		return t, true
	}
	l := newLoader(p.atlas, me, s.at, s.travel, nil, p.sources)
	rest, affordable := l.trip(l.cargoRoute())
	t.turns = rest.turns + (t.turns-s.travel)/4
	return t, affordable && t.gain > 0
}

// plan returns the best errand, and whether there is any work to do. If the
// robot stands on the source that it came for, it loads there if it can, so
// that it never wavers between two.
func (p *planner) plan(cameForThisCell bool) (best errand, found bool) {
	merit, bestMerit := trip.rate, 0.0
	if cargo := p.deliverable(p.me.Cargo, p.me.Strength); len(cargo) > 0 {
		// With cargo on board, more is worth fetching only if it earns the
		// going rate for the turns that it adds.
		rate := p.goingRate()
		// The conversion keeps arm64 from fusing the product, which would round differently.
		merit = func(t trip) float64 { return float64(t.gain) - float64(rate*float64(t.turns)) }
		direct := p.deliverAll(cargo)
		best, bestMerit, found = errand{direct.first, game.Wait()}, merit(direct), true
	}
	for _, s := range p.sources {
		t, ok := p.via(s, p.me, merit)
		if ok && s.at == p.me.At && cameForThisCell {
			return errand{s.at, pick(t.load)}, true
		}
		if ok && (!found || merit(t) > bestMerit) {
			best, bestMerit, found = errand{s.at, pick(t.load)}, merit(t), true
		}
	}
	return best, found
}

// goingRate returns the points a turn that an empty robot would earn at the best source.
func (p *planner) goingRate() float64 {
	empty, rate := p.me, 0.0
	empty.Cargo = nil
	for _, s := range p.sources {
		s.travel = 1
		if t, ok := p.via(s, empty, trip.rate); ok {
			rate = max(rate, t.rate())
		}
	}
	return rate
}

// deliverAll returns the trip that picks nothing up. If the money will not
// last, it begins with the package that is heaviest for its distance.
func (p *planner) deliverAll(cargo []game.Package) trip {
	l := newLoader(p.atlas, p.me, p.me.At, 0, nil, p.sources)
	t, affordable := l.trip(l.cargoRoute())
	if !affordable {
		t.first = lowest(cargo, 1, func(each game.Package) float64 {
			turns := p.steps(p.me.At, each.Destination) + 1
			if turns > int(p.me.Money) {
				return game.Unreachable
			}
			return float64(turns) / float64(each.Weight)
		})[0].Destination
	}
	return t
}
