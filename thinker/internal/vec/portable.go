package vec

//lint:file-ignore U1000 The assembly jumps here.

import "unsafe"

// The conversions here keep arm64 from fusing a product with a sum.

func mulAddPortable(c, a, b Matrix, rows, cols, depth int) {
	for row := range rows {
		sums := c.Data[row*c.Row:][:cols]
		for k := range depth {
			blendPortable(sums, 1, b.Data[k*b.Row:][:cols], *a.at(row, k))
		}
	}
}

func sumRowsPortable(sum *Row, table []Row, picks []uint32) {
	*sum = Row{}
	for _, pick := range picks {
		blendPortable(sum[:], 1, table[pick][:], 1)
	}
}

func addToRowsPortable(table []Row, picks []uint32, factors *float32, step *Row) {
	for i, factor := range unsafe.Slice(factors, len(picks)) {
		blendPortable(table[picks[i]][:], 1, step[:], factor)
	}
}

func blendPortable(to []float32, keep float32, from []float32, add float32) {
	for i := range to {
		to[i] = float32(keep*to[i]) + float32(add*from[i])
	}
}

func clampPortable(to, from []float32, top float32) {
	for i := range to {
		to[i] = min(max(from[i], 0), top)
	}
}

func gatePortable(gradient, clamped []float32, top float32) {
	for i := range gradient {
		if clamped[i] <= 0 || clamped[i] >= top {
			gradient[i] = 0
		}
	}
}
