package rating

import "slices"

// A group holds the games of one set of bots, in whatever seats. A member is
// an index into bots.
type group struct {
	bots   []int
	games  []game
	places []uint8 // for each game, by member
	// varies is set if some seat order gave two different games.
	varies bool
}

type game struct {
	round   int32
	seating uint32 // each seat's member, in four bits
	weight  float32
	// pooled is the weight of the games with these places that it stands for
	// in the fit, or 0 if another stands for it.
	pooled float32
	fresh  bool // it had no fault, and repeated no other game
}

func (g *group) placesIn(game int) []uint8 { return g.places[game*len(g.bots):][:len(g.bots)] }

// pool lets one game stand for all that have its places, since the fit visits
// them many times. With many seats few are alike, so the search is bounded.
func (g *group) pool() {
	kinds := make([]int, 0, 16)
	for i := range g.games {
		game := &g.games[i]
		game.pooled = game.weight
		// A float32 must not round the sum.
		kind := slices.IndexFunc(kinds, func(first int) bool {
			return g.games[first].pooled < 1<<23 && slices.Equal(g.placesIn(first), g.placesIn(i))
		})
		if kind >= 0 && game.weight == 1 {
			g.games[kinds[kind]].pooled, game.pooled = g.games[kinds[kind]].pooled+1, 0
		} else if game.weight == 1 && len(kinds) < cap(kinds) {
			kinds = append(kinds, i)
		}
	}
}

// scatter adds a multiple of a matrix over the members to one over all bots.
func (g *group) scatter(whole []float64, bots int, part []float64, factor float64) {
	for i, bot := range g.bots {
		for j, rival := range g.bots {
			whole[bot*bots+rival] += factor * part[i*len(g.bots)+j]
		}
	}
}

// derivatives sums the gradient of the log-likelihood, and its negated
// Hessian, over some games of a group, by member.
type derivatives struct {
	weights, score, information []float64
}

func (d *derivatives) reset(g *group, weights []float64) {
	d.weights = d.weights[:0]
	for _, bot := range g.bots {
		d.weights = append(d.weights, weights[bot])
	}
	n := len(g.bots)
	d.score, d.information = slices.Grow(d.score[:0], n)[:n], slices.Grow(d.information[:0], n*n)[:n*n]
	clear(d.score)
	clear(d.information)
}

// add counts a game as a series of contests, one for each place, among the
// bots that have no better one.
func (d *derivatives) add(places []uint8, games float64) {
	for place, first := slices.Min(places), true; place != Failed; first = false {
		next, winners, total := uint8(Failed), 0, 0.0
		contestants := 0
		for i, p := range places {
			if p >= place {
				contestants, total = contestants+1, total+d.weights[i]
			}
			if p == place {
				winners++
			} else if p > place {
				next = min(next, p)
			}
		}
		if winners == contestants && !first {
			return
		}
		for i, p := range places {
			if p < place {
				continue
			}
			expected := games * d.weights[i] / total
			d.score[i] -= expected
			if p == place {
				d.score[i] += games / float64(winners)
			}
			row := d.information[i*len(places):]
			row[i] += expected
			expected /= total
			for j, q := range places {
				if q >= place {
					row[j] -= expected * d.weights[j]
				}
			}
		}
		place = next
	}
}
