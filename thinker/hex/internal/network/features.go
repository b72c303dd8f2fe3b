package network

import (
	"agon/thinker/hex/internal/board"
	"agon/thinker/internal/vec"
)

// Each number that goes into a feature is cut off below one of these.
const (
	contents  = 3 // no stone, the mover's or the opponent's
	edgeLines = 6
	distances = 8
	detours   = 4
	leads     = 7
)

// Where each family of features begins. A cell has one of each, and two of
// those that are by player.
const (
	ringFeatures   = 0
	placeFeatures  = ringFeatures + contents*board.Rings
	reachFeatures  = placeFeatures + contents*edgeLines*edgeLines*2
	detourFeatures = reachFeatures + 2*contents*distances*distances
	raceFeatures   = detourFeatures + 2*contents*distances*detours
	featureCount   = raceFeatures + contents*detours*detours*leads
)

// Features are the rows of Weights.Embedding that add up to a cell's first channels.
type Features [7]uint32

// A Reader finds the features of positions. The zero value is ready, for one goroutine.
type Reader struct {
	Features [PlaneCells]Features
	races    [2]race // the mover's, then the opponent's
}

// Embed finds the features of each cell of b, and sets the plane to their sums.
func (r *Reader) Embed(b *board.Board, g Grid, embedding []vec.Row, plane *[PlaneCells]vec.Row) {
	r.races[0].measure(b, b.Turn)
	r.races[1].measure(b, b.Turn.Opponent())
	var seen [board.Wall + 1]int
	seen[b.Turn], seen[b.Turn.Opponent()] = 1, 2
	var steps [6]board.Point
	for d := range steps {
		steps[d] = b.Ring[g.direction(d)]
	}
	lead := min(max(r.races[1].shortest-r.races[0].shortest+leads/2, 0), leads-1)
	for y := range b.Size {
		for x := range b.Size {
			p, cell := b.At(x, y), g.Cell(x, y)
			content, ring := seen[b.Colours[p]], 0
			for _, step := range &steps {
				ring = 3*ring + seen[b.Colours[p+step]]
			}
			f := &r.Features[cell]
			f[0] = uint32(ringFeatures + content*board.Rings + ring)
			f[1] = uint32(placeFeatures + content*edgeLines*edgeLines*2 + g.place(x, y))
			both := content
			for player := range r.races {
				near, far, detour := r.races[player].at(p, content == 0)
				if g.turned {
					near, far = far, near
				}
				kind, shortest := player*contents+content, min(r.races[player].shortest, distances-1)
				f[2+player] = uint32(reachFeatures + (kind*distances+near)*distances + far)
				f[4+player] = uint32(detourFeatures + (kind*distances+shortest)*detours + detour)
				both = both*detours + detour
			}
			f[6] = uint32(raceFeatures + both*leads + lead)
			vec.SumRows(&plane[cell], embedding, f[:])
		}
	}
}

// place says how far a cell is from each player's nearer edge, and whether its
// corner is an acute one.
func (g Grid) place(x, y int) int {
	if g.transposed {
		x, y = y, x
	}
	last, acute := g.Size-1, 0
	if (2*x-last)*(2*y-last) > 0 {
		acute = 1
	}
	return (min(x, last-x, edgeLines-1)*edgeLines+min(y, last-y, edgeLines-1))*2 + acute
}
