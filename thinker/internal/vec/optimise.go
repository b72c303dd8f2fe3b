package vec

import "math"

// Adam moves weights against their gradient, by about rate each. The mean and
// the square are its running averages, and start at zero. The rate should rise
// from zero over the first hundred steps, while those averages fill.
func Adam(weights, gradient, mean, square []float32, rate float32) {
	const meanKept, squareKept, tiny = 0.9, 0.99, 1e-9
	for i, g := range gradient {
		// The tiny terms keep the averages from becoming denormal, which is slow.
		mean[i] = meanKept*mean[i] + (1-meanKept)*g + tiny*tiny
		square[i] = squareKept*square[i] + (1-squareKept)*g*g + tiny*tiny
		weights[i] -= rate * mean[i] / float32(math.Sqrt(float64(square[i])))
	}
}

// Muon moves a matrix against its gradient's running mean, made orthogonal so
// that rare directions are learnt as fast as common ones (Jordan and others, 2024).
// It overwrites the gradient.
func Muon(weights, gradient, mean []Row, rate, decay float32) {
	const kept = 0.9
	Blend(Flat(mean), kept, Flat(gradient), 1)
	Blend(Flat(gradient), 1, Flat(mean), kept)
	orthogonalise(gradient)
	Blend(Flat(weights), 1-rate*decay, Flat(gradient), -rate)
}

// orthogonalise brings the singular values of m near to 1, by Newton-Schulz iteration.
func orthogonalise(m []Row) {
	const steps, a, b, c = 5, 3.4445, -4.775, 2.0315
	x, norm := Flat(m), 1e-20
	for _, v := range x {
		norm += float64(v * v)
	}
	Blend(x, float32(1/math.Sqrt(norm)), x, 0)
	product := make([]float32, len(x))
	for range steps {
		var gram, square [Width * Width]float32
		MulAdd(Rows(gram[:], Width), Rows(x, Width).T(), Rows(x, Width), Width, Width, len(m))
		MulAdd(Rows(square[:], Width), Rows(gram[:], Width), Rows(gram[:], Width), Width, Width, Width)
		Blend(gram[:], b, square[:], c)
		clear(product)
		MulAdd(Rows(product, Width), Rows(x, Width), Rows(gram[:], Width), len(m), Width, Width)
		Blend(x, a, product, 1)
	}
}
