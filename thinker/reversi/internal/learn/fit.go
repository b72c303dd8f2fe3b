package main

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/network"
	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

// fit learns from so many samples, drawn at random, at a rate that moves evenly
// between two. It returns the error that it saw, in discs.
func (m *model) fit(window [][]selfplay.Sample, count int, from, to rate, random *rand.Rand) float64 {
	var waiting [network.Phases][]selfplay.Sample
	var squares float64
	b, drawn := new(batch), make([]selfplay.Sample, batchSize)
	for done := 0; done < count; done += len(drawn) {
		// Drawing first lets the processor wait for many samples at once.
		for i := range drawn {
			samples := window[random.IntN(len(window))]
			drawn[i] = samples[random.IntN(len(samples))]
		}
		for _, s := range drawn {
			phase := network.Phase(s.Board.Empty().Count())
			s.Board = image(s.Board, random.Uint32())
			if waiting[phase] = append(waiting[phase], s); len(waiting[phase]) == batchSize {
				part := float32(done) / float32(count)
				r := rate{from.entries + part*(to.entries-from.entries), from.heads + part*(to.heads-from.heads)}
				squares += m.step(b, phase, (*[batchSize]selfplay.Sample)(waiting[phase]), r)
				waiting[phase] = waiting[phase][:0]
			}
		}
	}
	return math.Sqrt(squares/float64(count)) * float64(unit) / float64(pattern.Disc)
}

// image returns the board under the symmetry that the lowest three bits choose.
func image(b board8.Board, symmetry uint32) board8.Board {
	apply := func(set board8.Set) board8.Set {
		s := uint64(set)
		if symmetry&1 != 0 {
			s = bits.ReverseBytes64(s)
		}
		if symmetry&2 != 0 {
			s = bits.Reverse64(s)
		}
		if symmetry&4 != 0 {
			s = exchange(exchange(exchange(s, 0x00aa00aa00aa00aa, 7), 0x0000cccc0000cccc, 14), 0x00000000f0f0f0f0, 28)
		}
		return board8.Set(s)
	}
	return board8.Board{Own: apply(b.Own), Rival: apply(b.Rival)}
}

// exchange swaps the bits of a mask with those a distance above them.
func exchange(s, mask uint64, distance uint) uint64 {
	differ := (s ^ s>>distance) & mask
	return s ^ differ ^ differ<<distance
}
