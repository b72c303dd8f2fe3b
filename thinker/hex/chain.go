package hex

import "slices"

// edge is one of a colour's two edges.
type edge bool

const (
	near edge = false // coordinate 0
	far  edge = true
)

// frame returns one of the frame's stones along c's edge.
func (b *board) frame(c colour, side edge) point {
	across := -1
	if side == far {
		across = b.size
	}
	if c == black {
		return b.point(across, 0)
	}
	return b.point(0, across)
}

// chain is the set of stones that are joined to one edge. The zero value is
// ready for trace, which reuses its memory.
type chain struct {
	holds []bool // by point
	stack []point
}

// trace makes the chain that of c's edge on b.
func (ch *chain) trace(b *board, c colour, side edge) {
	ch.holds = slices.Grow(ch.holds[:0], len(b.points))[:len(b.points)]
	clear(ch.holds)
	start := b.frame(c, side)
	ch.holds[start] = true
	ch.stack = append(ch.stack, start)
	for len(ch.stack) > 0 {
		p := ch.stack[len(ch.stack)-1]
		ch.stack = ch.stack[:len(ch.stack)-1]
		for _, step := range b.ring {
			if next := p + step; b.points[next] == c && !ch.holds[next] {
				ch.holds[next] = true
				ch.stack = append(ch.stack, next)
			}
		}
	}
}

// touches reports whether a neighbour of the cell p is in the chain.
func (ch *chain) touches(b *board, p point) bool {
	return slices.ContainsFunc(b.ring[:], func(step point) bool { return ch.holds[p+step] })
}

// winningPoint returns a cell on which c would win at once, or noPoint.
func (b *board) winningPoint(c colour) point {
	var fromNear, fromFar chain
	fromNear.trace(b, c, near)
	fromFar.trace(b, c, far)
	for _, p := range b.vacant {
		if fromNear.touches(b, p) && fromFar.touches(b, p) {
			return p
		}
	}
	return noPoint
}
