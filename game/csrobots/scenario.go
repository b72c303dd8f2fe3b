package csrobots

import (
	"fmt"
	"strings"
)

// A Scenario is a map with its robots and packages, checked and ready to play.
// It never changes, so any number of games may share it.
type Scenario struct {
	board    *Map
	robots   []robotItem // by id
	packages []packageItem
}

type robotItem struct {
	Robot
	model string // a key of kinds
}

type packageItem struct {
	Package
	at Point
}

// Map returns the scenario's map.
func (s *Scenario) Map() *Map { return s.board }

// Robots returns the robots as they start, by id: the order in which players get them.
func (s *Scenario) Robots() []Robot {
	robots := make([]Robot, len(s.robots))
	for i, r := range s.robots {
		robots[i] = r.Robot
	}
	return robots
}

// Files returns the text of a map file and an items file that give this scenario.
func (s *Scenario) Files() (board, items string) {
	var text strings.Builder
	for _, r := range s.robots {
		text.WriteString(robotLine(r.model, r.Robot))
	}
	for _, p := range s.packages {
		text.WriteString(packageLine(p.Package, p.at))
	}
	return s.board.String(), text.String()
}

func robotLine(model string, r Robot) string {
	cargo := make([]string, len(r.Cargo))
	for i, p := range r.Cargo {
		cargo[i] = fmt.Sprint(p.ID)
	}
	return fmt.Sprintf("%s %d %d %d @ %v [%s]\n", model, r.ID, r.Strength, r.Money, r.At, strings.Join(cargo, ","))
}

func packageLine(p Package, at Point) string {
	return fmt.Sprintf("package %d %d %v @ %v\n", p.ID, p.Weight, p.Destination, at)
}
