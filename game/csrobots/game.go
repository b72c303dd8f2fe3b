package csrobots

import (
	"cmp"
	"maps"
	"slices"
)

// A Game is a scenario in play. A turn costs in proportion to the robots and
// the packages that they touch, whatever the size of the map.
type Game struct {
	board    *Map
	robots   map[RobotID]*robot // all that the scenario has
	joined   []*robot           // the living and the dead, oldest first
	living   []*robot           // oldest first
	standing map[Point]*robot
	piles    map[Point][]Package
	packages int  // on the ground or carried
	endless  bool // the scenario has no packages, so their lack ends nothing
	turn     int
	events   Update // since the last turn began
}

type robot struct {
	robotItem
	kind
	from      Point // where it stood when the last turn began
	joined    bool
	rebooting bool
	death     Death // empty while it lives
}

func (r *robot) appearance() Event { return Event{Robot: r.ID, Kind: Appeared, At: r.At} }

// NewGame lays out the scenario's packages. No robot is on the map until it joins.
func NewGame(s *Scenario) *Game {
	g := &Game{
		board:    s.board,
		robots:   make(map[RobotID]*robot),
		standing: make(map[Point]*robot),
		piles:    make(map[Point][]Package),
		packages: len(s.packages),
		endless:  len(s.packages) == 0,
	}
	for _, r := range s.robots {
		g.robots[r.ID] = &robot{robotItem: r, kind: kinds[r.model], from: r.At}
	}
	for _, p := range s.packages {
		g.piles[p.at] = append(g.piles[p.at], p.Package)
	}
	return g
}

// Join puts a robot on its starting cell, as the youngest, and adds its
// appearance to the last turn's update. It reports false, and does nothing, if
// another robot stands there, the last package is gone, or the robot is unknown
// or has joined before.
func (g *Game) Join(id RobotID) bool {
	r := g.robots[id]
	if r == nil || r.joined || g.standing[r.At] != nil || g.exhausted() {
		return false
	}
	r.joined = true
	g.joined = append(g.joined, r)
	g.living = append(g.living, r)
	g.standing[r.At] = r
	g.report(r.appearance())
	return true
}

// Play runs one turn. A living robot that has no command, or one with an
// unknown verb, is killed.
func (g *Game) Play(commands map[RobotID]Command) {
	g.turn++
	g.events = nil
	for _, r := range g.living {
		r.from, r.rebooting = r.At, false
		g.charge(r, commands[r.ID])
	}
	order := slices.Clone(g.living)
	slices.SortStableFunc(order, func(a, b *robot) int {
		return cmp.Compare(commands[b.ID].Bid, commands[a.ID].Bid)
	})
	for _, r := range order {
		if c := commands[r.ID]; r.death == "" && !r.rebooting {
			actions[c.Verb].run(g, r, c)
		}
	}
	for _, r := range g.living {
		if g.exhausted() && r.death == "" {
			g.kill(r, Finished)
		}
	}
	g.living = slices.DeleteFunc(g.living, func(r *robot) bool { return r.death != "" })
}

// charge takes the bid from r's purse, or kills r for a bid that it may not make.
func (g *Game) charge(r *robot, c Command) {
	_, known := actions[c.Verb]
	switch {
	case r.Money == 0:
		g.kill(r, Broke)
	case !known:
		g.kill(r, Abandoned)
	case c.Bid == 0:
		g.kill(r, Retired)
	case c.Bid > r.Money || c.Bid < -r.Money:
		g.kill(r, Overbid)
	default:
		r.Money -= max(c.Bid, -c.Bid)
	}
}

// kill takes r and its cargo out of the game.
func (g *Game) kill(r *robot, why Death) {
	r.death = why
	g.packages -= len(r.Cargo)
	r.Cargo = nil
	if g.standing[r.At] == r {
		delete(g.standing, r.At)
	}
	g.report(Event{Robot: r.ID, Kind: Killed})
}

func (g *Game) report(e Event) { g.events = append(g.events, e) }

func (g *Game) exhausted() bool { return g.packages == 0 && !g.endless }

// Over reports whether no robot is on the map.
func (g *Game) Over() bool { return len(g.living) == 0 }

// Turn returns the number of turns played.
func (g *Game) Turn() int { return g.turn }

// Map returns the game's map.
func (g *Game) Map() *Map { return g.board }

// Death returns why one of the scenario's robots died, or "" if it has not.
func (g *Game) Death(id RobotID) Death { return g.robots[id].death }

// Living returns the robots on the map, oldest first. Their cargo is the
// game's own: read it before the next turn, and do not change it.
func (g *Game) Living() []Robot { return states(g.living) }

// Ranking returns every robot that has joined, best score first, then by id.
func (g *Game) Ranking() []Robot {
	ranking := states(g.joined)
	slices.SortFunc(ranking, func(a, b Robot) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.ID, b.ID))
	})
	return ranking
}

func states(robots []*robot) []Robot {
	list := make([]Robot, len(robots))
	for i, r := range robots {
		list[i] = r.Robot
	}
	return list
}

// Piles returns the cells on which packages lie, in reading order.
func (g *Game) Piles() []Point { return slices.SortedFunc(maps.Keys(g.piles), Point.Compare) }

// PackagesAt returns what lies on a cell, in the order in which it came there.
// The caller must not change it.
func (g *Game) PackagesAt(p Point) []Package { return g.piles[p] }
