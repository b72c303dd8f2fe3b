package csrobots

import "math"

// A kind is a model of robot.
type kind struct {
	stride int // the cells that one move command covers
	sight  int // how many steps away it sees other robots
}

// kinds has one row for each model, under the word that begins its line in an items file.
var kinds = map[string]kind{
	"robot": {stride: 1, sight: math.MaxInt},
}

// Appearances returns a new player's first update: where each robot that it sees stands.
func (g *Game) Appearances(viewer RobotID) Update {
	me := g.robots[viewer]
	var update Update
	for _, r := range g.living {
		if me.At.Distance(r.At) <= me.sight {
			update = append(update, r.appearance())
		}
	}
	return update
}

// UpdateFor returns the last turn as the viewer saw it: the events of the
// robots that were in sight when the turn began, and an appearance for each
// that has come into sight.
func (g *Game) UpdateFor(viewer RobotID) Update {
	me := g.robots[viewer]
	watched := func(r *robot) bool { return me.from.Distance(r.from) <= me.sight }
	var update Update
	for _, e := range g.events {
		if watched(g.robots[e.Robot]) {
			update = append(update, e)
		}
	}
	for _, r := range g.living {
		if !watched(r) && me.At.Distance(r.At) <= me.sight {
			update = append(update, r.appearance())
		}
	}
	return update
}
