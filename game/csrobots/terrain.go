package csrobots

// A Terrain is a kind of cell. Its value is its character in a map.
type Terrain byte

// The kinds of cell.
const (
	Open  Terrain = '.'
	Wall  Terrain = '#'
	Water Terrain = '~'
	Base  Terrain = '@'
)

// traits are all that the rules, the files and the bots know of a terrain.
type traits struct {
	name   string              // completes "starts on ..."; empty for a character that is no terrain
	solid  bool                // stops a move, and a whole line of pushed robots
	lethal bool                // kills the robot that enters
	effect func(*Game, *robot) // if set, acts on a robot that has entered; bots keep off
}

// terrains has one row for each kind of cell.
var terrains = [256]traits{
	Open:  {name: "open ground"},
	Wall:  {name: "a wall", solid: true},
	Water: {name: "water", lethal: true},
	Base:  {name: "a home base"},
}

// String describes the terrain in words.
func (t Terrain) String() string { return terrains[t].name }

// Solid reports whether the terrain stops a move.
func (t Terrain) Solid() bool { return terrains[t].solid }

// Lethal reports whether the terrain kills the robot that enters it.
func (t Terrain) Lethal() bool { return terrains[t].lethal }

// Walkable reports whether a robot can enter the terrain with nothing happening to it.
func (t Terrain) Walkable() bool {
	return !t.Solid() && !t.Lethal() && terrains[t].effect == nil
}

// terrainSymbols lists the characters that a map may hold, for a hint.
func terrainSymbols() string {
	var list string
	for symbol, t := range terrains {
		if t.name != "" {
			list += ", " + string(rune(symbol)) + " for " + t.name
		}
	}
	return list[len(", "):]
}
