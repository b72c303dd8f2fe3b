package schedule

import (
	"math/rand/v2"
	"slices"
)

const (
	// everyOrder is the most seats for which a group plays in every order.
	everyOrder = 3
	// everyGroup is the most groups of three or more that all play in each
	// round. Eight bots make that many triples.
	everyGroup = 56
)

// isExhaustive reports whether every possible group plays, and not a sample.
func isExhaustive(bots, seats int) bool {
	groups := 1
	for i := 1; i <= min(seats, bots-seats) && groups <= everyGroup; i++ {
		groups = groups * (bots + 1 - i) / i
	}
	return seats == 2 || groups <= everyGroup
}

func roundRobin(bots, seats int, random *rand.Rand) []Lineup {
	switch {
	case isExhaustive(bots, seats):
		return subsets(span(0, bots), seats)
	case seats == 3:
		return balancedTriples(random.Perm(bots))
	}
	return balancedGroups(random.Perm(bots), seats)
}

func gauntlet(bots, seats int, random *rand.Rand) []Lineup {
	if isExhaustive(bots, seats) {
		return withEach(Lineup{0}, subsets(span(1, bots), seats-1))
	}
	ring := random.Perm(bots - 1)
	var groups []Lineup
	for i := range ring {
		group := Lineup{0}
		for step := range seats - 1 {
			group = append(group, ring[(i+step)%len(ring)]+1)
		}
		groups = append(groups, group)
	}
	return groups
}

// span lists the numbers from first up to end.
func span(first, end int) (numbers []int) {
	for n := first; n < end; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

// subsets lists every way to choose size of the bots.
func subsets(bots []int, size int) []Lineup {
	if size == 0 {
		return []Lineup{nil}
	}
	var all []Lineup
	for i := 0; i+size <= len(bots); i++ {
		all = append(all, withEach(Lineup{bots[i]}, subsets(bots[i+1:], size-1))...)
	}
	return all
}

// withEach puts the same bots in front of each group, in place.
func withEach(front Lineup, groups []Lineup) []Lineup {
	for i, rest := range groups {
		groups[i] = slices.Concat(front, rest)
	}
	return groups
}

// seatings lists a group's games, in which each bot has each seat equally often.
func seatings(group Lineup) []Lineup {
	if len(group) <= everyOrder {
		return orders(group)
	}
	return rotations(group)
}

func orders(group Lineup) []Lineup {
	if len(group) == 1 {
		return []Lineup{group}
	}
	var all []Lineup
	for i, bot := range group {
		all = append(all, withEach(Lineup{bot}, orders(slices.Delete(slices.Clone(group), i, i+1)))...)
	}
	return all
}

// rotations moves the first bot through the seats in order.
func rotations(group Lineup) []Lineup {
	var all []Lineup
	for cut := len(group); cut > 0; cut-- {
		all = append(all, slices.Concat(group[cut:], group[:cut]))
	}
	return all
}

// balancedTriples seats the bots in a ring and turns a few triangles all the
// way round it, so that every bot plays equally often. The triangles' sides
// cover every distance, as evenly as they can, so every pair meets.
func balancedTriples(ring []int) []Lineup {
	n := len(ring)
	distance := func(steps int) int { return min(steps%n, n-steps%n) }
	covered := make([]int, n/2+1)
	var groups []Lineup
	for a := n / 2; a > 0; a-- {
		if covered[a] > 0 {
			continue
		}
		covered[a]++
		cost := func(b int) int {
			repeats := covered[distance(b)] + covered[distance(a+b)]
			if distance(b) == distance(a+b) {
				repeats++
			}
			return repeats
		}
		best := 1
		for b := 2; a+b < n; b++ {
			if cost(b) < cost(best) {
				best = b
			}
		}
		covered[distance(best)]++
		covered[distance(a+best)]++
		for i := range n {
			groups = append(groups, Lineup{ring[i], ring[(i+a)%n], ring[(i+a+best)%n]})
		}
	}
	return groups
}

// balancedGroups does for larger groups what balancedTriples does. That one
// stays apart because stored tournaments depend on its exact order.
func balancedGroups(ring []int, seats int) []Lineup {
	n := len(ring)
	distance := func(a, b int) int { return min((a-b+n)%n, (b-a+n)%n) }
	covered := make([]int, n/2+1)
	var groups []Lineup
	for longest := n / 2; longest > 0; longest-- {
		if covered[longest] > 0 {
			continue
		}
		corners := []int{0}
		// cover adds a corner's distances to the counts, or takes them away,
		// and returns how often they had been covered.
		cover := func(corner, times int) (repeats int) {
			for _, other := range corners {
				repeats += covered[distance(corner, other)]
				covered[distance(corner, other)] += times
			}
			return repeats
		}
		for best := longest; ; {
			cover(best, 1)
			if corners = append(corners, best); len(corners) == seats {
				break
			}
			least := -1
			for corner := range n {
				if slices.Contains(corners, corner) {
					continue
				}
				if repeats := cover(corner, 1); least < 0 || repeats < least {
					best, least = corner, repeats
				}
				cover(corner, -1)
			}
		}
		for turn := range n {
			var group Lineup
			for _, corner := range corners {
				group = append(group, ring[(turn+corner)%n])
			}
			groups = append(groups, group)
		}
	}
	return groups
}
