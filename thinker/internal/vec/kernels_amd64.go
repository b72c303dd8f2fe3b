package vec

import "golang.org/x/sys/cpu"

var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F
)

func mulAdd(c, a, b Matrix, rows, cols, depth int) {
	if !useAVX2 {
		mulAddPortable(c, a, b, rows, cols, depth)
		return
	}
	tile, height, width := tile256, 4, 16
	if useAVX512 {
		tile, height, width = tile512, 8, 32
	}
	for col := 0; col < cols; col += width {
		for row := 0; row < rows; row += height {
			tile(c.at(row, col), a.at(row, 0), b.at(0, col), 4*c.Row, 4*a.Row, 4*a.Col, 4*b.Row, depth)
		}
	}
}

// A tile is the part of a product that fits in the registers. Steps are in bytes.

//go:noescape
func tile256(c, a, b *float32, cRow, aRow, aCol, bRow, depth int)

//go:noescape
func tile512(c, a, b *float32, cRow, aRow, aCol, bRow, depth int)

// Each of these jumps to its portable twin without AVX2.

//go:noescape
func sumRows(sum *Row, table []Row, picks []uint32)

//go:noescape
func addToRows(table []Row, picks []uint32, factors *float32, step *Row)

//go:noescape
func blend(to []float32, keep float32, from []float32, add float32)

//go:noescape
func clamp(to, from []float32, top float32)

//go:noescape
func gate(gradient, clamped []float32, top float32)
