package csrobots

import (
	"container/heap"

	game "agon/game/csrobots"
)

// A danger is a risk of drowning, valued as the detour that is worth avoiding it.
type danger int

const (
	safe    danger = 0
	exposed danger = 10 // a rival is one step from where it could push the robot into water
	deadly  danger = 30 // a rival is there
)

const (
	horizon     = 16   // a detour is planned until it is this much nearer the goal
	maxExplored = 2000 // cells looked at for one detour
)

// danger returns the risk of standing on a cell.
func (p *pilot) danger(cell game.Point) danger {
	worst := safe
	for _, d := range game.Directions() {
		if !p.board.At(cell.Step(d)).Lethal() {
			continue
		}
		shore := cell.Step(d)
		behind := game.Point{Row: 2*cell.Row - shore.Row, Col: 2*cell.Col - shore.Col}
		if p.rivals[behind] {
			return deadly
		}
		if p.board.At(behind).Walkable() && p.touched(behind) {
			worst = exposed
		}
	}
	return worst
}

// touched reports whether a rival stands next to the cell.
func (p *pilot) touched(cell game.Point) bool {
	for _, d := range game.Directions() {
		if p.rivals[cell.Step(d)] {
			return true
		}
	}
	return false
}

// lineEnd returns the first cell past the rivals that a step would push.
func (p *pilot) lineEnd(from game.Point, d game.Direction) game.Point {
	end := from.Step(d)
	for p.rivals[end] {
		end = end.Step(d)
	}
	return end
}

// stepCost values a step, in turns, and reports whether it is possible.
func (p *pilot) stepCost(from game.Point, d game.Direction) (int, bool) {
	to := from.Step(d)
	if !p.board.At(to).Walkable() || p.board.At(p.lineEnd(from, d)).Solid() {
		return 0, false
	}
	if p.stalled() {
		return 1, true
	}
	cost := 1 + int(p.danger(to))
	if len(p.me.Cargo) > 0 && p.touched(to) {
		cost++
	}
	return cost, true
}

// detour returns the first step of the cheapest way to the goal past the
// rivals, found by A*, and whether it found one.
func (p *pilot) detour(goal game.Point) (game.Direction, bool) {
	start := waypoint{at: p.me.At, left: p.steps(goal, p.me.At)}
	open := &waypoints{start}
	done := make(map[game.Point]bool)
	for open.Len() > 0 && len(done) < maxExplored {
		w := heap.Pop(open).(waypoint)
		if w.left <= max(start.left-horizon, 0) {
			return w.first, true
		}
		if done[w.at] {
			continue
		}
		done[w.at] = true
		for _, d := range game.Directions() {
			if cost, possible := p.stepCost(w.at, d); possible {
				next := waypoint{w.at.Step(d), w.cost + cost, p.steps(goal, w.at.Step(d)), w.first}
				if w == start {
					next.first = d
				}
				heap.Push(open, next)
			}
		}
	}
	return 0, false
}

type waypoint struct {
	at    game.Point
	cost  int // from the start
	left  int // steps to the goal
	first game.Direction
}

// waypoints is a heap with the most promising on top.
type waypoints []waypoint

func (h waypoints) Len() int      { return len(h) }
func (h waypoints) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *waypoints) Push(w any)   { *h = append(*h, w.(waypoint)) }

func (h waypoints) Less(i, j int) bool {
	a, b := h[i].cost+h[i].left, h[j].cost+h[j].left
	return a < b || a == b && h[i].left < h[j].left
}

func (h *waypoints) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
