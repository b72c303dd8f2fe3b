package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(random *rand.Rand, rows int) []Row {
	m := make([]Row, rows)
	for i := range Flat(m) {
		Flat(m)[i] = float32(random.NormFloat64())
	}
	return m
}

func TestProductsAreTheSameOnEveryKernel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	const rows, cols, depth = 2 * Lanes, 2 * Width, 7
	a, b, start := Rows(Flat(noise(random, depth)), Width).T(), Rows(Flat(noise(random, 2*depth)), cols), Flat(noise(random, 2*rows))
	var fused []float32
	eachKernel(func(name string) {
		c := slices.Clone(start)
		MulAdd(Rows(c, cols), a, b, rows, cols, depth)
		for i, got := range c {
			want := start[i]
			for k := range depth {
				want += *a.at(i/cols, k) * *b.at(k, i%cols)
			}
			if math.Abs(float64(got-want)) > 1e-4 {
				t.Fatalf("%s: number %d is %v, want %v", name, i, got, want)
			}
		}
		if name == "AVX-512" && !slices.Equal(c, fused) {
			t.Error("AVX-512 rounds otherwise than AVX2")
		}
		fused = c
	})
}

func TestVectorsAreTheSameOnEveryKernel(t *testing.T) {
	var first []Row
	eachKernel(func(name string) {
		m := noise(rand.New(rand.NewPCG(2, 0)), 8)
		SumRows(&m[0], m[1:], []uint32{0, 2, 2})
		AddToRows(m, []uint32{1, 2}, []float32{1, -0.5}, &m[0])
		Blend(m[3][:], 0.25, m[4][:], 3)
		Clamp(m[5][:], m[6][:], 1)
		Gate(m[7][:], m[5][:], 1)
		if first == nil {
			first = m
		} else if !slices.Equal(m, first) {
			t.Errorf("%s gives %v, want %v", name, m, first)
		}
	})
}

func TestOrthogonalisingEvensOutTheColumns(t *testing.T) {
	m := noise(rand.New(rand.NewPCG(3, 0)), 4*Width)
	for i := range m {
		m[i][0] *= 20
	}
	orthogonalise(m)
	for col := range Width {
		var length float64
		for i := range m {
			length = math.Hypot(length, float64(m[i][col]))
		}
		if length < 0.6 || length > 1.3 {
			t.Errorf("column %d has length %v", col, length)
		}
	}
}
