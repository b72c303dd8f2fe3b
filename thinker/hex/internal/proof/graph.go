package proof

import (
	"slices"

	"agon/thinker/hex/internal/board"
)

// node is an end of a connection: an empty cell below MaxVacant, and from there
// on a group of stones. The edges are the first two groups.
type node uint8

const (
	nearEdge node = MaxVacant + iota
	farEdge
	firstGroup
	noNode   node = maxNodes - 1
	maxNodes      = 256
)

func (n node) isCell() bool { return n < MaxVacant }

// numbering names the empty cells of a position, and of those that follow from it.
type numbering struct {
	points []board.Point // by node
	nodes  []node        // by point; meaningful for empty cells only
}

func (n *numbering) number(b *board.Board) {
	n.points = append(n.points[:0], b.Vacant...)
	n.nodes = slices.Grow(n.nodes[:0], len(b.Colours))[:len(b.Colours)]
	for i, p := range n.points {
		n.nodes[p] = node(i)
	}
}

func (n *numbering) vacant(b *board.Board) (cells set) {
	for _, p := range b.Vacant {
		cells = cells.or(only(n.nodes[p]))
	}
	return cells
}

// link is a connection to a node that holds even if the opponent moves first,
// using only the empty cells of its carrier.
type link struct {
	carrier set
	to      node
}

// graph is the board as one player sees it.
type graph struct {
	links     [maxNodes][]link
	liberties [maxNodes]set // of each group
	end       node          // one past the last group

	seen  []bool // by point
	stack []board.Point
}

// build finds c's groups and links the empty cells by adjacency and by bridges.
// It reports whether c's edges are joined already.
func (g *graph) build(b *board.Board, c board.Colour, cells *numbering) (joined bool) {
	g.seen = slices.Grow(g.seen[:0], len(b.Colours))[:len(b.Colours)]
	clear(g.seen)
	g.end = nearEdge
	g.addGroup(b, b.Frame(c, board.Near), cells)
	if g.seen[b.Frame(c, board.Far)] {
		return true
	}
	g.addGroup(b, b.Frame(c, board.Far), cells)
	for _, p := range b.Vacant {
		links := g.links[cells.nodes[p]][:0]
		for direction, step := range b.Ring {
			next, beside := p+step, p+b.Ring[(direction+1)%6]
			if b.Colours[next] == c && !g.seen[next] && g.end < noNode {
				g.addGroup(b, next, cells)
			}
			if b.Colours[next] != board.Empty {
				continue
			}
			links = append(links, link{to: cells.nodes[next]})
			if across := beside + step; b.Colours[beside] == board.Empty && b.Colours[across] == board.Empty {
				links = append(links, link{only(cells.nodes[next]).or(only(cells.nodes[beside])), cells.nodes[across]})
			}
		}
		g.links[cells.nodes[p]] = links
	}
	return false
}

func (g *graph) addGroup(b *board.Board, start board.Point, cells *numbering) {
	var liberties set
	g.seen[start] = true
	g.stack = append(g.stack, start)
	for len(g.stack) > 0 {
		p := g.stack[len(g.stack)-1]
		g.stack = g.stack[:len(g.stack)-1]
		for _, step := range b.Ring {
			switch next := p + step; {
			case b.Colours[next] == board.Empty:
				liberties = liberties.or(only(cells.nodes[next]))
			case b.Colours[next] == b.Colours[start] && !g.seen[next]:
				g.seen[next] = true
				g.stack = append(g.stack, next)
			}
		}
	}
	g.liberties[g.end], g.links[g.end] = liberties, g.links[g.end][:0]
	g.end++
}
