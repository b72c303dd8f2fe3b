package pattern

import (
	"slices"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/shape"
)

// A shape's contents pick one weight. Its turned and mirrored copies share their weights.
var shapes = []shape.Shape{
	{0, 1, 2, 3, 4, 5, 6, 7, 9, 14},   // an edge and its corners' diagonal neighbours
	{0, 1, 2, 3, 4, 8, 9, 10, 11, 12}, // 2×5 in a corner
	{0, 1, 2, 8, 9, 10, 16, 17, 18},   // 3×3 in a corner
	{8, 9, 10, 11, 12, 13, 14, 15},    // the inner rows
	{16, 17, 18, 19, 20, 21, 22, 23},
	{24, 25, 26, 27, 28, 29, 30, 31},
	{0, 9, 18, 27, 36, 45, 54, 63}, // the diagonals
	{1, 10, 19, 28, 37, 46, 55},
	{2, 11, 20, 29, 38, 47},
	{3, 12, 21, 30, 39},
	{4, 13, 22, 31},
}

const (
	// placements is the number of copies of all shapes.
	placements = 46
	// Features is the number of weights that one evaluation adds up: one for
	// each copy of a shape, and one for each side's number of moves.
	Features = placements + 2

	// mobilities is the number of counts of moves that are told apart.
	mobilities = 32
	// mobilityStart is where the shapes' weights end. The mobility weights
	// follow, by side and by the parity of the empty squares.
	mobilityStart = 2*59049 + 19683 + 4*6561 + 2187 + 729 + 243 + 81
	// PhaseSize is the number of weights in one phase.
	PhaseSize = mobilityStart + 2*2*mobilities
)

// placed reads every copy of every shape, and knows where its weights start.
var placed struct {
	shape.Reader
	start [placements]uint32
}

func init() {
	next, start := 0, 0
	for _, s := range shapes {
		var seen []board8.Set
		for symmetry := range shape.Symmetries {
			if image := s.Image(symmetry); !slices.Contains(seen, image.Set()) {
				seen = append(seen, image.Set())
				placed.Add(next, image)
				placed.start[next] = uint32(start)
				next++
			}
		}
		start += shape.PowerOf3(len(s))
	}
}

// Canonical maps each weight of a phase to the lowest one that must equal it,
// because a symmetric shape reads the same discs in two orders.
func Canonical() []uint32 {
	lowest := make([]uint32, PhaseSize)
	for i := range lowest {
		lowest[i] = uint32(i)
	}
	start := 0
	for _, s := range shapes {
		for symmetry := range shape.Symmetries {
			image := s.Image(symmetry)
			if image.Set() != s.Set() {
				continue
			}
			for number := range shape.PowerOf3(len(s)) {
				lowest[start+number] = min(lowest[start+number], uint32(start+reread(s, number, image)))
			}
		}
		start += shape.PowerOf3(len(s))
	}
	return lowest
}

// reread returns what s holds when an image on the same squares holds number.
func reread(s shape.Shape, number int, image shape.Shape) (other int) {
	for _, square := range image {
		other += number % 3 * shape.PowerOf3(slices.Index(s, square))
		number /= 3
	}
	return other
}
