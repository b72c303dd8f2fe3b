// Package csrobots holds the rules, messages and file formats of CSRobots, a
// game in which robots race to deliver packages and push each other about.
//
// A referee runs a [Game] on a [Scenario]. A player follows that game with a
// [Tracker], and chooses its commands from the tracker's [View].
package csrobots

// The limits of a scenario. All of a scenario's weights together fit an Amount.
const (
	MaxSide     = 2000              // rows, and columns
	MaxRobots   = 1000              // robots
	MaxPackages = 100_000           // packages
	MaxAmount   = 1_000_000_000_000 // any id, weight, strength or purse
)

// An Amount is a weight, a strength, a sum of money or a score.
type Amount int64

// A RobotID names a robot.
type RobotID int64

// A PackageID names a package.
type PackageID int64

// A Package is worth its weight to the robot that drops it at its destination.
type Package struct {
	ID          PackageID
	Weight      Amount
	Destination Point
}

// A Robot is the state of one robot.
type Robot struct {
	ID       RobotID
	Strength Amount
	Money    Amount
	Score    Amount
	At       Point
	Cargo    []Package // in the order in which it was picked up
}

// Room returns the weight that the robot can still pick up.
func (r Robot) Room() Amount { return r.Strength - Weight(r.Cargo) }

// Weight returns what the packages weigh together.
func Weight(packages []Package) Amount {
	var sum Amount
	for _, p := range packages {
		sum += p.Weight
	}
	return sum
}

// IDs returns the packages' ids, in order.
func IDs(packages []Package) []PackageID {
	var ids []PackageID
	for _, p := range packages {
		ids = append(ids, p.ID)
	}
	return ids
}

// split returns the packages that ids name, once each and in the order of ids,
// and the rest in their own order. It leaves its arguments as they are.
func split(packages []Package, ids []PackageID) (named, rest []Package) {
	if len(ids) == 0 {
		return nil, packages
	}
	left := make(map[PackageID]Package, len(packages))
	for _, p := range packages {
		left[p.ID] = p
	}
	for _, id := range ids {
		if p, ok := left[id]; ok {
			named = append(named, p)
			delete(left, id)
		}
	}
	for _, p := range packages {
		if _, ok := left[p.ID]; ok {
			rest = append(rest, p)
		}
	}
	return named, rest
}
