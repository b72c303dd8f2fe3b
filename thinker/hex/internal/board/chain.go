package board

import "slices"

// Edge is one of a colour's two edges.
type Edge bool

// The edges at coordinate 0 and at the last coordinate.
const (
	Near Edge = false
	Far  Edge = true
)

// Frame returns one of the frame's stones along c's edge.
func (b *Board) Frame(c Colour, side Edge) Point {
	across := -1
	if side == Far {
		across = b.Size
	}
	if c == Black {
		return b.At(across, 0)
	}
	return b.At(0, across)
}

// Chain is the set of stones that are joined to one edge. The zero value is
// ready for Trace, which reuses its memory.
type Chain struct {
	holds []bool // by point
	stack []Point
}

// Trace makes the chain that of c's edge on b.
func (ch *Chain) Trace(b *Board, c Colour, side Edge) {
	ch.holds = slices.Grow(ch.holds[:0], len(b.Colours))[:len(b.Colours)]
	clear(ch.holds)
	start := b.Frame(c, side)
	ch.holds[start] = true
	ch.stack = append(ch.stack, start)
	for len(ch.stack) > 0 {
		p := ch.stack[len(ch.stack)-1]
		ch.stack = ch.stack[:len(ch.stack)-1]
		for _, step := range b.Ring {
			if next := p + step; b.Colours[next] == c && !ch.holds[next] {
				ch.holds[next] = true
				ch.stack = append(ch.stack, next)
			}
		}
	}
}

// JoinsEdges makes the chain that of one of c's edges, and reports whether it reaches the other.
func (ch *Chain) JoinsEdges(b *Board, c Colour) bool {
	ch.Trace(b, c, Near)
	return ch.Holds(b.Frame(c, Far))
}

// Holds reports whether p is in the chain.
func (ch *Chain) Holds(p Point) bool { return ch.holds[p] }

func (ch *Chain) touches(b *Board, p Point) bool {
	return slices.ContainsFunc(b.Ring[:], func(step Point) bool { return ch.holds[p+step] })
}

// WinningPoint returns a cell on which c would win at once, or NoPoint.
func (b *Board) WinningPoint(c Colour) Point {
	var fromNear, fromFar Chain
	fromNear.Trace(b, c, Near)
	fromFar.Trace(b, c, Far)
	for _, p := range b.Vacant {
		if fromNear.touches(b, p) && fromFar.touches(b, p) {
			return p
		}
	}
	return NoPoint
}
