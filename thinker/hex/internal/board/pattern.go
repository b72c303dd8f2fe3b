package board

// Pattern describes an empty cell's surroundings: its zone times Rings, plus its
// ring. The ring has a digit in base 3 for each neighbour, the lowest for
// direction 0: 0 for no stone, 1 for Black and 2 for White. The zone says which
// edge is nearest and how near, or is 0 far from all four.
type Pattern uint16

const (
	// Rings is the number of ways to fill a cell's six neighbours.
	Rings = 729
	// PatternCount is the number of patterns.
	PatternCount = (1 + 4*zoneDepth) * Rings
	// Occupied begins one more zone, of the points that are not empty. Their rings
	// mean nothing, but a table with room for them can be read without a branch.
	Occupied = PatternCount

	// zoneDepth is the number of lines along each edge that are zones of their own.
	zoneDepth = 4
)

var place = [6]Pattern{1, 3, 9, 27, 81, 243}

// Ring returns the pattern without its zone.
func (p Pattern) Ring() Pattern { return p % Rings }

// Neighbour returns Black, White or Empty for a direction from 0 to 5.
func (p Pattern) Neighbour(direction int) Colour {
	return [3]Colour{Empty, Black, White}[p/place[direction]%3]
}

// With returns the pattern after c has taken the empty neighbour in a direction.
func (p Pattern) With(direction int, c Colour) Pattern {
	return p + place[direction]*(Pattern(c)+1)
}

// Mirror returns the pattern with x and y exchanged, and the colours too, which
// is how the other player sees it. Direction d becomes 5-d.
func (p Pattern) Mirror() Pattern {
	var mirror Pattern
	if zone := p / Rings; zone > 0 {
		mirror = (1 + (zone-1+2*zoneDepth)%(4*zoneDepth)) * Rings
	}
	for direction := range place {
		if c := p.Neighbour(direction); c != Empty {
			mirror = mirror.With(5-direction, c.Opponent())
		}
	}
	return mirror
}

// readPattern works out from the stones what Put keeps up to date.
func (b *Board) readPattern(p Point) Pattern {
	x, y := b.XY(p)
	var pattern Pattern
	nearest := zoneDepth
	for side, distance := range [4]int{x, b.Size - 1 - x, y, b.Size - 1 - y} {
		if distance < nearest {
			nearest, pattern = distance, Pattern(1+side*zoneDepth+distance)*Rings
		}
	}
	for direction, step := range b.Ring {
		if c := b.Colours[p+step]; c <= White {
			pattern = pattern.With(direction, c)
		}
	}
	return pattern
}
