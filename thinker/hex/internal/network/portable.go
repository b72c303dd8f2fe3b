package network

//lint:file-ignore U1000 The assembly jumps here.

import (
	"math"
	"unsafe"

	"agon/thinker/internal/vec"
)

// tileCells divides the number of cells that a kernel is given.
const tileCells = 12

// convolvePortable sets each cell's sums of products, from the plane's first cell on.
func convolvePortable(out []sums, in *[PlaneCells]activations, g Grid, l *layer) {
	clear(out)
	for cell := range out {
		for _, run := range g.Runs() {
			for tap := range run.Taps {
				for channel, x := range in[Margin+cell+run.Offset+tap] {
					group := &l.kernel[((run.Tap+tap)*Width+channel)/4]
					for i := range group {
						out[cell][i] += int32(x) * int32(group[i][channel%4])
					}
				}
			}
		}
	}
}

// activatePortable sets each cell's channels to keep×channels + scale×sums + bias,
// and rounds them into active.
func activatePortable(active []activations, first *vec.Row, keep float32, firstSums *sums, scale, bias *vec.Row) {
	channels, sums := unsafe.Slice(first, len(active)), unsafe.Slice(firstSums, len(active))
	for cell := range active {
		for i := range Width {
			x := float32(float32(sums[cell][i])*scale[i]) + bias[i] + float32(keep*channels[cell][i])
			channels[cell][i], active[cell][i] = x, uint8(min(max(math.RoundToEven(float64(x)), 0), maxActivation))
		}
	}
}

// sumAndMaxPortable sets each channel's total and maximum over the cells.
func sumAndMaxPortable(cells []activations, total *[Width]uint16, highest *activations) {
	*total, *highest = [Width]uint16{}, activations{}
	for _, cell := range cells {
		for i, x := range cell {
			total[i], highest[i] = total[i]+uint16(x), max(highest[i], x)
		}
	}
}
