package csrobots

import game "agon/game/csrobots"

// atlasCells bounds the cells of all an atlas's fields together: 16 MB.
const atlasCells = 4 << 20

// An atlas answers questions about walks on a map. It keeps the fields that it
// has used most recently.
type atlas struct {
	board  *game.Map
	region *game.Field // from any cell that the robot can reach
	bases  int         // those in the region
	fields map[game.Point]*page
	limit  int // of fields
	clock  uint64

	// shunned holds the cells that are left alone for now, with the turn until which they are.
	shunned map[game.Point]int
}

type page struct {
	*game.Field
	used uint64
}

func newAtlas(m *game.Map) *atlas {
	return &atlas{
		board:   m,
		region:  game.NewField(m, game.Point{Row: -1}), // nowhere, until locate
		fields:  make(map[game.Point]*page),
		shunned: make(map[game.Point]int),
		limit:   min(max(atlasCells/(m.Width()*m.Height()), 3), 1024),
	}
}

// locate tells the atlas where the robot is, which decides what is reachable.
func (a *atlas) locate(robot game.Point) {
	if a.reachable(robot) {
		return
	}
	a.region.Reset(robot)
	a.bases = 0
	for p := range a.board.All() {
		if a.board.At(p) == game.Base && a.reachable(p) {
			a.bases++
		}
	}
}

func (a *atlas) reachable(p game.Point) bool { return a.region.Steps(p) != game.Unreachable }

func (a *atlas) shuns(p game.Point) bool { return a.shunned[p] != 0 }

// cells returns the size of the map.
func (a *atlas) cells() int { return a.board.Width() * a.board.Height() }

// cell returns the n-th cell in reading order.
func (a *atlas) cell(n int) game.Point {
	return game.Point{Row: n / a.board.Width(), Col: n % a.board.Width()}
}

// steps returns the length of the shortest walk. Asking again with the same
// origin is cheap.
func (a *atlas) steps(origin, p game.Point) int {
	if !a.reachable(p) {
		return game.Unreachable
	}
	return a.field(origin).Steps(p)
}

// nearest returns the wanted cell that is the fewest steps from origin.
func (a *atlas) nearest(origin game.Point, wanted func(game.Point) bool) (game.Point, bool) {
	field := a.field(origin)
	field.Reset(origin)
	return field.Nearest(wanted)
}

// field returns the field from origin, which is valid until the next call.
func (a *atlas) field(origin game.Point) *game.Field {
	p := a.fields[origin]
	if p == nil {
		if len(a.fields) < a.limit {
			p = &page{Field: game.NewField(a.board, origin)}
		} else {
			p = a.evict()
			p.Reset(origin)
		}
		a.fields[origin] = p
	}
	a.clock++
	p.used = a.clock
	return p.Field
}

func (a *atlas) evict() *page {
	var oldest *page
	var origin game.Point
	for at, p := range a.fields {
		if oldest == nil || p.used < oldest.used {
			origin, oldest = at, p
		}
	}
	delete(a.fields, origin)
	return oldest
}

// toward returns a bid of 1 and the first step of a shortest walk to goal. It
// waits if there is no such step.
func (a *atlas) toward(from, goal game.Point) game.Command {
	left := a.steps(goal, from)
	for _, d := range game.Directions() {
		if a.steps(goal, from.Step(d)) < left {
			return step(d)
		}
	}
	return game.Wait()
}

// table returns the steps between every two of the points, all of them
// reachable. Where their fields would not fit in the atlas, only the steps to
// the first point are exact, and the rest are lower bounds.
func (a *atlas) table(points []game.Point) [][]int32 {
	exact := len(points) <= a.limit
	table := make([][]int32, len(points))
	for i, p := range points {
		table[i] = make([]int32, len(points))
		for j, q := range points[:i] {
			var steps int32
			switch {
			case j == 0:
				steps = int32(a.steps(q, p))
			case exact:
				steps = int32(a.steps(p, q))
			default:
				gap := table[i][0] - table[j][0]
				steps = max(int32(p.Distance(q)), gap, -gap)
			}
			table[i][j], table[j][i] = steps, steps
		}
	}
	return table
}
