package engine

import "agon/thinker/reversi/board8"

// A rank is a child's cost with its index in the low bits: the lowest goes first.
type rank int32

func rankOf(cost, child int) rank { return rank(cost*board8.Squares + child) }

func (r rank) child() int { return int(r & (board8.Squares - 1)) }

// A queue holds a node's children. It is sorted only as far as it is used,
// since the first child mostly ends the node.
type queue []rank

// pick brings the best of the children from n on to place n, and returns it.
func (q queue) pick(n int) int {
	least := q[n]
	for i := n + 1; i < len(q); i++ {
		least, q[i] = min(least, q[i]), max(least, q[i])
	}
	q[n] = least
	return least.child()
}

// addBurdens adds to each child's cost a guess at how much work it is: chiefly
// the rival's replies, now and later. Its corners count twice. A move in an odd
// quadrant or a corner is preferred, and one that turns few discs.
func (q queue) addBurdens(c *board8.Children, odd board8.Set) {
	for at, r := range q {
		i := r.child()
		child, replies, move := c.Board(i), c.Replies[i], c.Move[i]%board8.Squares
		burden := 16*(replies.Count()+(replies&board8.Corners).Count()) + 6*(child.Rival.Around()&child.Empty()).Count() +
			child.Rival.Count() - 6*int(odd>>move&1) - 8*int(board8.Corners>>move&1)
		q[at] = r + rankOf(burden, 0)
	}
}

// lookAhead returns the depth of the search that rates a node's children, or -1 for none.
func (n *node) lookAhead() int {
	switch {
	case n.depth < 3:
		return -1
	case n.depth == n.empties:
		return max(0, (n.depth-16)/2)
	}
	return max(0, n.depth/4-1)
}

// rankChildren rates the children in q, which come in any order.
func (w *worker) rankChildren(n *node, c *board8.Children, q queue) {
	// The weight is that of a score against a burden.
	depth, odd, weight := n.lookAhead(), board8.Set(0), 4
	if n.depth == n.empties {
		odd, weight = oddQuadrants(n.board.Empty()), 1
	}
	if q.addBurdens(c, odd); depth < 0 {
		return
	}
	for _, r := range q {
		w.fetchEstimate(c.Board(r.child()))
	}
	// Children far outside the window need not be told apart.
	ceiling := min(-n.alpha+8*disc, wipeout)
	outer := w.certainty
	w.certainty = hasty
	for at, r := range q {
		i := r.child()
		q[at] += rankOf(weight*int(w.search(c.Board(i), c.Replies[i], depth, -infinity, max(ceiling, -wipeout))), 0)
	}
	w.certainty = outer
}
