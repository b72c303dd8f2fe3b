package pattern

import (
	"slices"

	"agon/thinker/reversi/board8"
)

// A shape is a list of squares. Its contents, read as a number in base 3 with
// the first square lowest, pick one weight. Its turned and mirrored copies
// share their weights.
type shape []board8.Square

var shapes = []shape{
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

// images returns the shape under each of the board's eight symmetries.
func (s shape) images() (images [8]shape) {
	for i := range images {
		for _, square := range s {
			if i&1 != 0 {
				square ^= 7
			}
			if i&2 != 0 {
				square ^= 56
			}
			if i&4 != 0 {
				square = square%8*8 + square/8
			}
			images[i] = append(images[i], square)
		}
	}
	return images
}

func (s shape) set() (set board8.Set) {
	for _, square := range s {
		set |= square.Set()
	}
	return set
}

// powerOf3 is both the number of contents of n squares and the worth of digit n.
func powerOf3(n int) int {
	power := 1
	for range n {
		power *= 3
	}
	return power
}

// contents holds a number for each copy of a shape, padded to whole vectors.
type contents [Features]uint16

// A layout says how a board's rows add up to its shapes' contents.
type layout struct {
	rows  [8][256]contents // what the discs of one row add, as digits of 1
	start [placements]uint32
}

var placed layout

func init() {
	next, start := 0, 0
	for _, s := range shapes {
		var seen []board8.Set
		for _, image := range s.images() {
			if !slices.Contains(seen, image.set()) {
				seen = append(seen, image.set())
				placed.add(next, image, start)
				next++
			}
		}
		start += powerOf3(len(s))
	}
}

func (l *layout) add(i int, s shape, start int) {
	l.start[i] = uint32(start)
	for digit, square := range s {
		worth, bit := uint16(powerOf3(digit)), 1<<(square%8)
		for discs := bit; discs < 256; discs = (discs + 1) | bit {
			l.rows[square/8][discs][i] += worth
		}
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
		for _, image := range s.images() {
			if image.set() != s.set() {
				continue
			}
			for number := range powerOf3(len(s)) {
				lowest[start+number] = min(lowest[start+number], uint32(start+s.reread(number, image)))
			}
		}
		start += powerOf3(len(s))
	}
	return lowest
}

// reread returns what s holds when an image on the same squares holds number.
func (s shape) reread(number int, image shape) (other int) {
	for _, square := range image {
		other += number % 3 * powerOf3(slices.Index(s, square))
		number /= 3
	}
	return other
}
