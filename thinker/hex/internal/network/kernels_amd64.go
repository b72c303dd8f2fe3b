package network

import (
	"golang.org/x/sys/cpu"

	"agon/thinker/internal/vec"
)

var (
	useAVX2 = cpu.X86.HasAVX2
	useVNNI = useAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VNNI
)

// Fast reports whether this processor runs the network fast enough to search with it.
func Fast() bool { return useAVX2 }

func convolve(out []sums, in *[PlaneCells]activations, g Grid, l *layer) {
	// From the end of one run of taps, the next starts this many bytes on.
	first, skip := Margin+g.Runs()[0].Offset, (g.Stride()-3)*Width
	switch {
	case useVNNI:
		for cell := 0; cell < len(out); cell += tileCells {
			twelveCells(&out[cell][0], &in[first+cell], skip, &l.kernel[0][0])
		}
	case useAVX2:
		for cell := 0; cell < len(out); cell += 4 {
			fourHalfCells(&out[cell][0], &in[first+cell], skip, &l.kernel[0][0])
			fourHalfCells(&out[cell][Width/2], &in[first+cell], skip, &l.kernel[0][Width/2])
		}
	default:
		convolvePortable(out, in, g, l)
	}
}

//go:noescape
func twelveCells(out *int32, in *activations, skip int, kernel *[4]int8)

//go:noescape
func fourHalfCells(out *int32, in *activations, skip int, kernel *[4]int8)

// These jump to their portable twins without AVX2.

//go:noescape
func activate(active []activations, first *vec.Row, keep float32, firstSums *sums, scale, bias *vec.Row)

//go:noescape
func sumAndMax(cells []activations, total *[Width]uint16, highest *activations)
