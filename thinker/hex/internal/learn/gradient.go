package main

import (
	"math"
	"slices"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/network"
	"agon/thinker/internal/vec"
)

const (
	width  = network.Width
	layers = network.Layers
	margin = network.Margin
)

type (
	plane  = [network.PlaneCells]vec.Row
	kernel = [network.Taps * width]vec.Row
)

// A pass runs the network in float32 and adds up the gradient of its loss.
type pass struct {
	gradient network.Weights
	// active[i] is what layer i reads, and the last is what the head gives.
	active                      [layers + 1]plane
	trunk, branch, slope, inner plane
	reader                      network.Reader
	grid                        network.Grid
	loss                        loss
}

// A loss is the sum, over some positions, of the cross-entropy of each output
// less that of a perfect one.
type loss struct{ policy, value float64 }

// cells returns the part of a plane that holds the board.
func (p *pass) cells(of *plane) []float32 {
	return vec.Flat(of[margin:][:p.grid.Span(vec.Lanes)])
}

// convolve adds the convolution of in to out.
func (p *pass) convolve(out, in *plane, k *kernel) {
	for _, run := range p.grid.Runs() {
		vec.MulAdd(vec.Rows(p.cells(out), width), vec.Rows(vec.Flat(in[margin+run.Offset:]), width),
			vec.Rows(vec.Flat(k[run.Tap*width:]), width), p.grid.Span(vec.Lanes), width, run.Taps*width)
	}
}

func (p *pass) activate(layer int, from *plane) {
	vec.Clamp(p.cells(&p.active[layer]), p.cells(from), network.Top)
	network.Blank(p.grid, &p.active[layer])
}

// forward leaves the head's channels in branch.
func (p *pass) forward(w *network.Weights, b *board.Board, turned bool) {
	p.grid = network.GridOf(b, turned)
	clear(p.cells(&p.trunk))
	p.reader.Embed(b, p.grid, w.Embedding[:], &p.trunk)
	p.activate(0, &p.trunk)
	for i := range layers {
		for cell := range p.grid.Span(vec.Lanes) {
			p.branch[margin+cell] = w.Bias[i]
		}
		p.convolve(&p.branch, &p.active[i], &w.Kernel[i])
		if i%2 == 0 {
			p.activate(i+1, &p.branch)
		} else {
			vec.Blend(p.cells(&p.trunk), 1, p.cells(&p.branch), 1)
			p.activate(i+1, &p.trunk)
		}
	}
}

// learn adds the gradient for one position. The kernels must be w's, reversed.
func (p *pass) learn(w *network.Weights, reversed *[layers]kernel, b *board.Board, turned bool, l *lesson) {
	p.forward(w, b, turned)
	p.slope, p.inner = plane{}, plane{}
	p.valueSlope(w, l.Value)
	p.policySlope(b, l.Policy)

	// inner is the slope of the loss in a branch, and slope that in the trunk.
	for i := layers - 1; i >= 0; i-- {
		out, in := &p.inner, &p.branch
		if i%2 == 1 {
			out, in = &p.slope, &p.inner
		}
		p.addKernelGradient(i, out)
		clear(p.cells(in))
		p.convolve(in, out, &reversed[i])
		vec.Gate(p.cells(in), p.cells(&p.active[i]), network.Top)
		if i%2 == 0 {
			vec.Blend(p.cells(&p.slope), 1, p.cells(in), 1)
		}
	}
	whole := slices.Repeat([]float32{1}, len(network.Features{}))
	for cell := range p.board {
		vec.AddToRows(p.gradient.Embedding[:], p.reader.Features[cell][:], whole, &p.slope[cell])
	}
}

// board yields the place of each of the board's cells.
func (p *pass) board(yield func(cell int) bool) {
	for y := range p.grid.Size {
		for x := range p.grid.Size {
			if !yield(margin + y*p.grid.Stride() + x) {
				return
			}
		}
	}
}

// everyCell picks a plane's rows in order.
var everyCell = func() (cells [network.PlaneCells]uint32) {
	for i := range cells {
		cells[i] = uint32(i)
	}
	return cells
}()

func (p *pass) addKernelGradient(layer int, out *plane) {
	span := p.grid.Span(1)
	for _, run := range p.grid.Runs() {
		vec.MulAdd(vec.Rows(vec.Flat(p.gradient.Kernel[layer][run.Tap*width:]), width),
			vec.Rows(vec.Flat(p.active[layer][margin+run.Offset:]), width).T(), vec.Rows(p.cells(out), width), run.Taps*width, width, span)
	}
	var sum vec.Row
	vec.SumRows(&sum, out[margin:], everyCell[:span])
	vec.Blend(p.gradient.Bias[layer][:], 1, sum[:], 1)
}

// reverse returns the kernel that carries a slope back through k.
func reverse(k *kernel) (reversed kernel) {
	for row := range k {
		for out, weight := range k[row] {
			reversed[(network.Taps-1-row/width)*width+out][row%width] = weight
		}
	}
	return reversed
}

// pool returns what the value is read from, and the cell that holds each maximum.
func (p *pass) pool() (pooled network.Pooled, highest [width]int) {
	head := &p.active[layers]
	vec.SumRows((*vec.Row)(pooled[:]), head[margin:], everyCell[:p.grid.Span(1)])
	vec.Blend(pooled[:width], p.meanShare(), pooled[:width], 0)
	for cell := range p.board {
		for i, x := range &head[cell] {
			if x > pooled[width+i] {
				pooled[width+i], highest[i] = x, cell
			}
		}
	}
	return pooled, highest
}

func (p *pass) meanShare() float32 { return network.MeanGain / float32(p.grid.Size*p.grid.Size) }

// valueSlope sets inner to the slope of the value's loss.
func (p *pass) valueSlope(w *network.Weights, value float32) {
	var hidden, hiddenSlope vec.Row
	pooled, highest := p.pool()
	chance, wanted := 1/(1+math.Exp(-float64(w.Judge(&pooled, &hidden)))), float64(value+1)/2
	p.loss.value += surprise(wanted, chance) + surprise(1-wanted, 1-chance)
	miss := float32(chance - wanted)
	vec.Blend(p.gradient.Value[:], 1, hidden[:], miss)
	vec.Blend(hiddenSlope[:], 0, w.Value[:], miss)
	vec.Gate(hiddenSlope[:], hidden[:], network.Top)
	vec.Blend(p.gradient.HiddenBias[:], 1, hiddenSlope[:], 1)
	var slope network.Pooled
	for i, x := range pooled {
		vec.Blend(p.gradient.Hidden[i][:], 1, hiddenSlope[:], x)
		for j, s := range &hiddenSlope {
			slope[i] += s * w.Hidden[i][j]
		}
	}
	vec.Blend(slope[:width], p.meanShare(), slope[:width], 0)
	for cell := range p.board {
		p.inner[cell] = vec.Row(slope[:])
	}
	for i, cell := range highest {
		if cell != 0 {
			p.inner[cell][i] += slope[width+i]
		}
	}
	vec.Gate(p.cells(&p.inner), p.cells(&p.active[layers]), network.Top)
}

// policySlope adds to inner the slope of the policy's loss, if there is a policy to learn.
func (p *pass) policySlope(b *board.Board, policy []share) {
	if len(policy) == 0 {
		return
	}
	var room [network.PlaneCells]float64
	chances, best, total := room[:], math.Inf(-1), 0.0
	for _, point := range b.Vacant {
		best = max(best, float64(p.branch[p.grid.Cell(b.XY(point))][network.PolicyChannel]))
	}
	for _, point := range b.Vacant {
		cell := p.grid.Cell(b.XY(point))
		chances[cell] = math.Exp(float64(p.branch[cell][network.PolicyChannel]) - best)
		total += chances[cell]
	}
	for cell := range p.board {
		p.inner[cell][network.PolicyChannel] += float32(chances[cell] / total)
	}
	for _, s := range policy {
		cell := p.grid.Cell(b.XY(s.Point))
		p.inner[cell][network.PolicyChannel] -= s.Chance
		p.loss.policy += surprise(float64(s.Chance), chances[cell]/total)
	}
}

func surprise(wanted, given float64) float64 {
	const tiny = 1e-12
	return wanted * math.Log((wanted+tiny)/(given+tiny))
}
