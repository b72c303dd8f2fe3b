// Package vec is the float32 arithmetic of the engines' networks and of their
// trainers. AVX2 and AVX-512 give the same results, bit for bit. The portable
// code may round a matrix product differently.
package vec

// Lanes divides the length of every vector here.
const Lanes = 8

// A Matrix is a view of numbers: row i and column j is Data[i*Row+j*Col].
type Matrix struct {
	Data     []float32
	Row, Col int
}

// Rows views data as rows of a width, one after another.
func Rows(data []float32, width int) Matrix { return Matrix{data, width, 1} }

// T returns the transposed view.
func (m Matrix) T() Matrix { return Matrix{m.Data, m.Col, m.Row} }

func (m Matrix) at(row, col int) *float32 { return &m.Data[row*m.Row+col*m.Col] }

// MulAdd adds the product of a and b to c, which has so many rows and columns.
// The rows must be a multiple of Lanes and the columns of Width, and in b and c
// a row's numbers must lie side by side.
func MulAdd(c, a, b Matrix, rows, cols, depth int) {
	// These panic if a view is too small, which the assembly cannot.
	_, _, _ = c.at(rows-1, cols-1), a.at(rows-1, depth-1), b.at(depth-1, cols-1)
	mulAdd(c, a, b, rows, cols, depth)
}

// Width is the length of a Row.
const Width = 32

// A Row is one entry of a table of embeddings.
type Row [Width]float32

// SumRows sets sum to the sum of some of a table's rows, of which there must be one at least.
func SumRows(sum *Row, table []Row, picks []uint32) { sumRows(sum, table, picks) }

// AddToRows adds step to some of a table's rows, of which there must be one at
// least. Each pick has a factor for the step.
func AddToRows(table []Row, picks []uint32, factors []float32, step *Row) {
	addToRows(table, picks, &factors[:len(picks)][0], step)
}

// Blend sets to to keep×to + add×from.
func Blend(to []float32, keep float32, from []float32, add float32) {
	blend(to, keep, from[:len(to)], add)
}

// Clamp sets to to from, limited to the range from 0 to top.
func Clamp(to, from []float32, top float32) { clamp(to, from[:len(to)], top) }

// Gate zeroes the gradient wherever Clamp left a number at one of its limits.
func Gate(gradient, clamped []float32, top float32) { gate(gradient, clamped[:len(gradient)], top) }
