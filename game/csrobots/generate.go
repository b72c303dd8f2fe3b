package csrobots

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Recipe describes the scenario that Generate makes. A zero field takes the
// default given beside it.
type Recipe struct {
	Seed      uint64
	Robots    int    // 2; at most 8
	Side      int    // 32: the map's width and height, from 16
	Bases     int    // 3; at most 8
	Packages  int    // 30 for each robot
	MaxWeight Amount // 60: weights are uniform from 1 to this
	Strength  Amount // 200
	Money     Amount // 2000
}

const (
	maxGeneratedRobots = 8
	maxGeneratedBases  = 8
	minGeneratedSide   = 16
	cellsPerObstacle   = 60
	mapAttempts        = 500
	startAttempts      = 40
)

// Generate makes a scenario with walls and ponds, the same for the same recipe.
// It is fair: the robots are alike, none starts on a base or beside water, all
// start the same number of steps from any one base, and all can reach every
// base and destination.
func Generate(r Recipe) (*Scenario, error) {
	r.Robots, r.Side, r.Bases = cmp.Or(r.Robots, 2), cmp.Or(r.Side, 32), cmp.Or(r.Bases, 3)
	r.Packages, r.MaxWeight = cmp.Or(r.Packages, 30*r.Robots), cmp.Or(r.MaxWeight, 60)
	r.Strength, r.Money = cmp.Or(r.Strength, 200), cmp.Or(r.Money, 2000)
	if err := r.check(); err != nil {
		return nil, err
	}
	g := generator{Recipe: r, random: rand.New(rand.NewPCG(r.Seed, 0))}
	for range mapAttempts {
		g.drawMap()
		if starts := g.fairStarts(); starts != nil {
			return g.scenario(starts), nil
		}
	}
	return nil, fmt.Errorf("found no fair start for %d robots among %d bases on a map of side %d", r.Robots, r.Bases, r.Side)
}

func (r Recipe) check() error {
	for _, field := range []struct {
		name               string
		value, least, most int64
	}{
		{"number of robots", int64(r.Robots), 1, maxGeneratedRobots},
		{"side", int64(r.Side), minGeneratedSide, MaxSide},
		{"number of bases", int64(r.Bases), 1, maxGeneratedBases},
		{"number of packages", int64(r.Packages), 1, MaxPackages},
		{"greatest weight", int64(r.MaxWeight), 1, MaxAmount},
		{"strength", int64(r.Strength), 1, MaxAmount},
		{"money", int64(r.Money), 1, MaxAmount},
	} {
		if field.value < field.least || field.value > field.most {
			return fmt.Errorf("a generated map's %s must be from %d to %d, not %d", field.name, field.least, field.most, field.value)
		}
	}
	return nil
}

type generator struct {
	Recipe
	random *rand.Rand
	board  *Map
	bases  []Point
	fields []*Field // from each base
}

// cell returns a random cell at least margin from the edge.
func (g *generator) cell(margin int) Point {
	return Point{margin + g.random.IntN(g.Side-2*margin), margin + g.random.IntN(g.Side-2*margin)}
}

func (g *generator) drawMap() {
	g.board = blankMap(g.Side, g.Side)
	for range g.Side * g.Side / cellsPerObstacle {
		g.drawObstacle()
	}
	g.bases, g.fields = nil, nil
	for len(g.bases) < g.Bases {
		if p := g.cell(g.Side / 5); !slices.Contains(g.bases, p) {
			g.board.set(p, Base)
			g.bases = append(g.bases, p)
		}
	}
	for _, base := range g.bases {
		g.fields = append(g.fields, NewField(g.board, base))
	}
}

// drawObstacle adds a straight wall or, one time in three, a rambling pond.
func (g *generator) drawObstacle() {
	anyWay := func() Direction { return Directions()[g.random.IntN(4)] }
	terrain, at, heading := Wall, g.cell(0), anyWay()
	if g.random.IntN(3) == 0 {
		terrain = Water
	}
	for range 3 + g.random.IntN(8) {
		if g.board.Contains(at) {
			g.board.set(at, terrain)
		}
		if terrain == Water {
			heading = anyWay()
		}
		at = at.Step(heading)
	}
}

// fairStarts returns a cell for each robot, or nil if this map offers none.
func (g *generator) fairStarts() []Point {
	for range startAttempts {
		model := g.cell(0)
		if slices.ContainsFunc(g.fields, func(f *Field) bool { return f.Steps(model) == Unreachable }) {
			continue
		}
		var alike []Point
		for p := range g.board.All() {
			differs := func(f *Field) bool { return f.Steps(p) != f.Steps(model) }
			if !slices.ContainsFunc(g.fields, differs) && g.safeStart(p) {
				alike = append(alike, p)
			}
		}
		if len(alike) >= g.Robots {
			g.random.Shuffle(len(alike), func(i, j int) { alike[i], alike[j] = alike[j], alike[i] })
			return alike[:g.Robots]
		}
	}
	return nil
}

func (g *generator) safeStart(p Point) bool {
	for _, d := range Directions() {
		if g.board.At(p.Step(d)).Lethal() {
			return false
		}
	}
	return g.board.At(p) == Open
}

func (g *generator) scenario(starts []Point) *Scenario {
	s := &Scenario{board: g.board}
	for i, at := range starts {
		s.robots = append(s.robots, robotItem{Robot{ID: RobotID(i), Strength: g.Strength, Money: g.Money, At: at}, "robot"})
	}
	for len(s.packages) < g.Packages {
		to := g.cell(0)
		if g.board.At(to) != Open || g.fields[0].Steps(to) == Unreachable {
			continue
		}
		n := len(s.packages)
		weight := 1 + Amount(g.random.Int64N(int64(g.MaxWeight)))
		s.packages = append(s.packages, packageItem{Package{PackageID(n), weight, to}, g.bases[n%g.Bases]})
	}
	return s
}
