package csrobots

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
)

// String draws the game as the turn log does: the living robots and the
// packages on the ground in reading order, then the map.
func (g *Game) String() string {
	var out bytes.Buffer
	cells := g.Piles()
	for _, r := range g.living {
		cells = append(cells, r.At)
	}
	slices.SortFunc(cells, Point.Compare)
	for _, at := range slices.Compact(cells) {
		if r := g.standing[at]; r != nil {
			out.WriteString(robotLine(r.model, r.Robot))
		}
		for _, p := range g.piles[at] {
			out.WriteString(packageLine(p, at))
		}
	}
	out.Write(g.picture())
	return out.String()
}

// LogEntry returns the turn log's entry for the game as it stands.
func (g *Game) LogEntry() string { return fmt.Sprintf("----- turn %d -----\n%v\n", g.turn, g) }

// picture gives each cell two characters: its robot or a space, then its terrain.
func (g *Game) picture() []byte {
	lineLength := 2*g.board.width + 1
	picture := make([]byte, 0, lineLength*g.board.height)
	for row := range g.board.height {
		for _, t := range g.board.row(row) {
			picture = append(picture, ' ', t)
		}
		picture = append(picture, '\n')
	}
	for _, r := range g.living {
		picture[r.At.Row*lineLength+2*r.At.Col] = badge(r.ID)
	}
	return picture
}

// badge returns a robot's id as one character: 0 to 9, a to z, and * beyond.
func badge(id RobotID) byte {
	if digits := strconv.FormatInt(int64(id), 36); len(digits) == 1 {
		return digits[0]
	}
	return '*'
}
