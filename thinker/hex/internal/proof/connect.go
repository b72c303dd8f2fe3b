package proof

import "slices"

// These bound the connections kept from the source to one node, and how many
// threats the OR rule combines. Larger values find more, and take longer.
const (
	maxLinks    = 4
	maxThreats  = 10
	maxCombined = 4
)

// threat is a connection that holds if its owner moves first, on the key. The
// carrier includes the key.
type threat struct {
	carrier set
	key     node
}

// reach holds the connections found from the source to one node.
type reach struct {
	linkCount, threatCount int
	common                 set // the cells that all the threats need
	links                  [maxLinks]set
	threats                [maxThreats]set
}

// crossing is what is known of one player's connections from edge to edge.
type crossing struct {
	found    bool   // whether there is any threat
	smallest threat // its key is noNode if no move is needed
	common   set    // the cells that all the threats need; empty if none stops them
	used     set    // the carriers of the threats that narrowed common
}

// connector finds virtual connections by H-search, from one group at a time. What
// it finds from each becomes links for the next, and the edges come last.
type connector struct {
	graph
	source   node
	reach    [maxNodes]reach
	queue    []link
	crossing crossing
	anyWill  bool // whether the first threat across ends the search
	done     bool
}

// cross searches the graph as it was just built.
func (c *connector) cross(anyWill bool) crossing {
	c.crossing, c.anyWill, c.done = crossing{common: everything}, anyWill, false
	for group := firstGroup; group < c.end; group++ {
		c.grow(group)
		c.publish()
	}
	c.grow(nearEdge)
	c.publish()
	c.grow(farEdge)
	return c.crossing
}

// grow finds the connections from source by the AND rule: a link to a cell and one
// onward from it make a threat, and two links that meet in a group make a link.
func (c *connector) grow(source node) {
	c.source, c.queue = source, c.queue[:0]
	for n := range c.end {
		r := &c.reach[n]
		r.linkCount, r.threatCount, r.common = 0, 0, everything
	}
	for cell := range c.liberties[source].all() {
		c.addLink(cell, set{})
	}
	for i := 0; i < len(c.queue) && !c.done; i++ {
		via, carrier := c.queue[i].to, c.queue[i].carrier
		if r := &c.reach[via]; !slices.Contains(r.links[:r.linkCount], carrier) {
			continue
		}
		for _, next := range c.links[via] {
			switch both := carrier.or(next.carrier); {
			case carrier.meets(next.carrier.or(only(next.to))):
			case via.isCell():
				c.addThreat(next.to, threat{both.or(only(via)), via})
			case source < firstGroup:
				c.addLink(next.to, both)
			}
		}
	}
}

// publish adds the links found from the source to the graph. No chain needs to
// pass through an edge, so links only lead into one.
func (c *connector) publish() {
	for n := range c.end {
		r := &c.reach[n]
		for _, carrier := range r.links[:r.linkCount] {
			c.links[n] = append(c.links[n], link{carrier, c.source})
			if c.source >= firstGroup {
				c.links[c.source] = append(c.links[c.source], link{carrier, n})
			}
		}
	}
}

// covers reports whether one of the carriers needs no more cells than carrier.
func covers(carriers []set, carrier set) bool {
	for _, known := range carriers {
		if known.within(carrier) {
			return true
		}
	}
	return false
}

// dropWider removes the carriers that include carrier, and returns how many stay.
func dropWider(carriers []set, carrier set) (kept int) {
	for _, known := range carriers {
		if !carrier.within(known) {
			carriers[kept] = known
			kept++
		}
	}
	return kept
}

func (c *connector) addLink(to node, carrier set) {
	if to == nearEdge {
		c.addCrossing(threat{carrier, noNode}, set{})
		return
	}
	r := &c.reach[to]
	if covers(r.links[:r.linkCount], carrier) {
		return
	}
	if r.linkCount = dropWider(r.links[:r.linkCount], carrier); r.linkCount < maxLinks {
		r.links[r.linkCount] = carrier
		r.linkCount++
		c.queue = append(c.queue, link{carrier, to})
	}
}

func (c *connector) addThreat(to node, t threat) {
	if to == nearEdge {
		c.addCrossing(t, t.carrier)
		return
	}
	r := &c.reach[to]
	if covers(r.links[:r.linkCount], t.carrier) || covers(r.threats[:r.threatCount], t.carrier) {
		return
	}
	r.threatCount = dropWider(r.threats[:r.threatCount], t.carrier)
	if r.common = r.common.and(t.carrier); r.common.empty() {
		c.combine(to, r.threats[:r.threatCount], t.carrier, t.carrier, maxCombined-1)
	}
	if r.threatCount == maxThreats {
		return
	}
	r.threats[r.threatCount] = t.carrier
	r.threatCount++
	if !to.isCell() && c.source < firstGroup {
		for _, next := range c.links[to] {
			if !t.carrier.meets(next.carrier.or(only(next.to))) {
				c.addThreat(next.to, threat{t.carrier.or(next.carrier), t.key})
			}
		}
	}
}

// combine applies the OR rule: threats that no one cell stops make a link. It
// adds up to room more of the threats to those that common and union describe.
func (c *connector) combine(to node, threats []set, common, union set, room int) {
	for i, carrier := range threats {
		switch narrower := common.and(carrier); {
		case narrower.empty():
			c.addLink(to, union.or(carrier))
		case room > 1 && narrower != common:
			c.combine(to, threats[i+1:], narrower, union.or(carrier), room-1)
		}
	}
}

// addCrossing notes a connection between the edges that only a move in stoppers
// could stop.
func (c *connector) addCrossing(t threat, stoppers set) {
	x := &c.crossing
	if !x.found || t.carrier.size() < x.smallest.carrier.size() {
		x.found, x.smallest = true, t
	}
	if !x.common.within(stoppers) {
		x.common, x.used = x.common.and(stoppers), x.used.or(t.carrier)
	}
	c.done = c.anyWill || x.common.empty()
}
