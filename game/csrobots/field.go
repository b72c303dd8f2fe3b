package csrobots

import "math"

// Unreachable is the number of steps to a cell to which no safe path leads.
const Unreachable = math.MaxInt32

// A Field measures the shortest safe walks from one cell, its origin. It
// searches no further than it has been asked to, and takes 4 bytes a cell.
type Field struct {
	board *Map
	steps []int32 // by Map.index: one more than the steps, or 0 if not yet reached
	rim   []int32 // the cells reached last
	spare []int32
}

// NewField returns a field that measures from origin.
func NewField(m *Map, origin Point) *Field {
	f := &Field{board: m, steps: make([]int32, len(m.cells))}
	f.Reset(origin)
	return f
}

// Reset moves the origin, reusing the field's memory.
func (f *Field) Reset(origin Point) {
	clear(f.steps)
	f.rim = f.rim[:0]
	if f.board.At(origin).Walkable() {
		i := f.board.index(origin)
		f.steps[i] = 1
		f.rim = append(f.rim, int32(i))
	}
}

// Steps returns the length of the shortest safe walk between the origin and p,
// or Unreachable.
func (f *Field) Steps(p Point) int {
	if !f.board.At(p).Walkable() {
		return Unreachable
	}
	i := f.board.index(p)
	for f.steps[i] == 0 {
		if len(f.rim) == 0 {
			return Unreachable
		}
		f.grow()
	}
	return int(f.steps[i] - 1)
}

// Nearest returns the closest cell that is wanted, if any can be reached. It
// looks only at cells that the field has not passed, so call it after Reset.
func (f *Field) Nearest(wanted func(Point) bool) (Point, bool) {
	for ; len(f.rim) > 0; f.grow() {
		for _, i := range f.rim {
			if p := f.board.point(int(i)); wanted(p) {
				return p, true
			}
		}
	}
	return Point{}, false
}

// grow reaches every cell that is one step beyond the rim.
func (f *Field) grow() {
	stride, walkable := int32(f.board.stride()), f.board.walkable
	next := f.spare[:0]
	for _, i := range f.rim {
		for _, j := range [...]int32{i - stride, i - 1, i + 1, i + stride} {
			if f.steps[j] == 0 && walkable[j] {
				f.steps[j] = f.steps[i] + 1
				next = append(next, j)
			}
		}
	}
	f.rim, f.spare = next, f.rim
}
