package network

import (
	"math"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/internal/vec"
)

// In play, activations and kernels are bytes. These limits keep a sum of four
// products within 16 bits, which AVX2 needs.
const (
	maxActivation = 127
	maxWeight     = 63
	// steps is an activation of 1 as a byte.
	steps = float32(maxActivation) / Top
)

// A layer is one convolution in bytes. Each group of four input channels has
// four weights for every output channel.
type layer struct {
	kernel      [Taps * Width / 4][Width][4]int8
	scale, bias vec.Row // from a sum of products to steps
}

// A Network is Weights made ready for play. Any number of goroutines may share one.
type Network struct {
	weights *Weights
	layers  [Layers]layer
}

// New returns the network of w, which must not change afterwards.
func New(w *Weights) *Network {
	n := &Network{weights: w}
	for i := range n.layers {
		l, kernel := &n.layers[i], &w.Kernel[i]
		for out := range Width {
			largest := float32(math.SmallestNonzeroFloat32 * (1 << 30))
			for in := range kernel {
				largest = max(largest, kernel[in][out], -kernel[in][out])
			}
			l.scale[out], l.bias[out] = largest/maxWeight, w.Bias[i][out]*steps
			for in := range kernel {
				l.kernel[in/4][out][in%4] = int8(math.RoundToEven(float64(kernel[in][out] / l.scale[out])))
			}
		}
	}
	return n
}

type (
	activations [Width]uint8
	sums        [Width]int32
)

// An Evaluator is one goroutine's room for running a network.
type Evaluator struct {
	trunk, branch [PlaneCells]vec.Row // in steps
	sums          [PlaneCells]sums
	active        [PlaneCells]activations
	reader        Reader
	network       *Network
	// Temperature divides the logits of the priors, so more than 1 evens them out.
	Temperature float32
}

// Evaluator returns new room for running n.
func (n *Network) Evaluator() *Evaluator { return &Evaluator{network: n, Temperature: 1} }

// Evaluate appends, for each of b.Vacant, the chance that it is the best move.
// The value runs from -1 for a sure loss by the mover to 1 for a sure win.
func (e *Evaluator) Evaluate(b *board.Board, turned bool, priors []float32) (_ []float32, value float32) {
	g := GridOf(b, turned)
	span := g.Span(tileCells)
	e.reader.Embed(b, g, e.network.weights.Embedding[:], &e.trunk)
	Blank(g, &e.trunk)
	activate(e.active[Margin:][:span], &e.trunk[Margin], steps, &e.sums[Margin], new(vec.Row), new(vec.Row))
	for i := range e.network.layers {
		l, out, keep := &e.network.layers[i], &e.branch, float32(0)
		if i%2 == 1 {
			out, keep = &e.trunk, 1
		}
		Blank(g, &e.active)
		convolve(e.sums[Margin:][:span], &e.active, g, l)
		activate(e.active[Margin:][:span], &out[Margin], keep, &e.sums[Margin], &l.scale, &l.bias)
	}
	Blank(g, &e.active)
	var hidden vec.Row
	pooled := pool(e.active[Margin:][:span], b.Size)
	logit := e.network.weights.Judge(&pooled, &hidden)
	return e.appendPriors(priors, b, g), float32(math.Tanh(float64(logit) / 2))
}

func pool(cells []activations, size int) (pooled Pooled) {
	var total [Width]uint16
	var highest activations
	sumAndMax(cells, &total, &highest)
	for i := range Width {
		pooled[i], pooled[Width+i] = float32(total[i])*MeanGain/(steps*float32(size*size)), float32(highest[i])/steps
	}
	return pooled
}

func (e *Evaluator) appendPriors(priors []float32, b *board.Board, g Grid) []float32 {
	const floor = -20 // below the best logit, which leaves every move a chance
	start, best := len(priors), float32(math.Inf(-1))
	for _, p := range b.Vacant {
		logit := e.branch[g.Cell(b.XY(p))][PolicyChannel] / (steps * e.Temperature)
		priors, best = append(priors, logit), max(best, logit)
	}
	var total float32
	for i := start; i < len(priors); i++ {
		priors[i] = policy.Exp(max(priors[i]-best, floor))
		total += priors[i]
	}
	for i := start; i < len(priors); i++ {
		priors[i] /= total
	}
	return priors
}
