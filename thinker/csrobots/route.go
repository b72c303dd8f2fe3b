package csrobots

import "slices"

// A chart holds the turns between the places of a trip. Place 0 is its start.
type chart struct {
	steps [][]int32
	back  []int32 // from each place to the nearest source of more work
}

// finish stands for the end of a route, wherever the next trip begins.
const finish = -1

// leg returns the turns from place a to having dropped at place b. Packages for
// one cell share a drop.
func (c *chart) leg(a, b int) int {
	switch {
	case b == finish:
		return int(c.back[a])
	case a != 0 && c.steps[a][b] == 0:
		return 0
	default:
		return int(c.steps[a][b]) + 1
	}
}

// A route lists places from 0 to finish.
type route []int

func emptyRoute() route { return route{0, finish} }

// turns returns the route's cost up to its last drop, and with the way back.
func (c *chart) turns(r route) (out, round int) {
	for i := 1; i < len(r); i++ {
		out = round
		round += c.leg(r[i-1], r[i])
	}
	return out, round
}

// cheapestSlot returns the index at which to insert a place, and the turns that it adds.
func (c *chart) cheapestSlot(r route, place int) (slot, extra int) {
	for i := 1; i < len(r); i++ {
		added := c.leg(r[i-1], place) + c.leg(place, r[i]) - c.leg(r[i-1], r[i])
		if slot == 0 || added < extra {
			slot, extra = i, added
		}
	}
	return slot, max(extra, 0)
}

// with returns a new route that also stops at the place.
func (c *chart) with(r route, place int) route {
	slot, _ := c.cheapestSlot(r, place)
	return slices.Insert(slices.Clone(r), slot, place)
}

// untangle reverses stretches of the route for as long as that shortens it (2-opt).
func (c *chart) untangle(r route) {
	for improved := true; improved; {
		improved = false
		for i := 1; i < len(r)-2; i++ {
			for j := i + 1; j < len(r)-1; j++ {
				before := c.leg(r[i-1], r[i]) + c.leg(r[j], r[j+1])
				if c.leg(r[i-1], r[j])+c.leg(r[i], r[j+1]) < before {
					slices.Reverse(r[i : j+1])
					improved = true
				}
			}
		}
	}
}
