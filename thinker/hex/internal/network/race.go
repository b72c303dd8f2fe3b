package network

import "agon/thinker/hex/internal/board"

// maxPoints is a power of two with room for the points of any board up to MaxSize.
const maxPoints = 1 << 10

// unreachable is the distance of a cell that is cut off from an edge.
const unreachable = 100

// A race holds how many more stones one player needs to join each cell to each
// of their edges, if a bridge counts as joined. It gives the network a view of
// the whole board, which its few layers could not form.
type race struct {
	near, far [maxPoints]uint8
	shortest  int // from edge to edge

	open, empty [maxPoints]uint8
	queue       [maxPoints]board.Point // of empty cells
	stones      []board.Point
}

// What flood has yet to reach.
const (
	openCell  = 1
	openStone = 2
)

func (r *race) measure(b *board.Board, c board.Colour) {
	r.flood(b, c, board.Near, &r.near)
	r.flood(b, c, board.Far, &r.far)
	r.shortest = int(r.near[b.Frame(c, board.Far)])
}

// at returns a cell's distances, and how much longer than the shortest way the way through it is.
func (r *race) at(p board.Point, empty bool) (near, far, detour int) {
	near, far = int(r.near[p%maxPoints]), int(r.far[p%maxPoints])
	if detour = near + far - r.shortest; empty {
		detour-- // both distances count the cell itself
	}
	return min(near, distances-1), min(far, distances-1), min(max(detour, 0), detours-1)
}

// flood is a breadth-first search in which c's stones cost nothing.
func (r *race) flood(b *board.Board, c board.Colour, side board.Edge, distance *[maxPoints]uint8) {
	const mask = maxPoints - 1
	var open [board.Wall + 1]uint8
	open[board.Empty], open[c] = openCell, openStone
	for p, colour := range b.Colours {
		r.open[p&mask], r.empty[p&mask], distance[p&mask] = open[colour&board.Wall], open[colour&board.Wall]&openCell, unreachable
	}
	start := b.Frame(c, side)
	r.queue[0], r.open[start] = start, 0
	stones, ring := r.stones[:0], b.Ring
	for head, levelEnd, tail, level := 0, 1, 1, uint8(0); head < tail || len(stones) > 0; {
		var p board.Point
		if last := len(stones) - 1; last >= 0 {
			p, stones = stones[last], stones[:last]
		} else {
			if head == levelEnd {
				level, levelEnd = min(level+1, unreachable), tail
			}
			p = r.queue[head&mask]
			head++
		}
		distance[p&mask] = level
		before := ring[5]
		for _, step := range &ring {
			// Without a bridge, across is p itself, which is closed. That spares a branch.
			next := p + step
			across := p + (step+before)*board.Point(r.empty[next&mask]&r.empty[(p+before)&mask])
			nextIs, acrossIs := r.open[next&mask], r.open[across&mask]
			r.open[next&mask], r.open[across&mask] = 0, 0
			r.queue[tail&mask] = next
			tail += int(nextIs & openCell)
			r.queue[tail&mask] = across
			tail += int(acrossIs & openCell)
			if nextIs == openStone {
				stones = append(stones, next)
			}
			if acrossIs == openStone {
				stones = append(stones, across)
			}
			before = step
		}
	}
	r.stones = stones
}
