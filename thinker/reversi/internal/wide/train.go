package wide

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	rules "agon/game/reversi"
)

const (
	// One move in blunderOdds is random, since a search meets bad boards too.
	blunderOdds = 25
	// hindsight is how much of a label comes from the rest of the game: the λ of TD(λ).
	hindsight = 0.8
	// These are the steps of the first game. They fall to nothing by the last.
	shapeRate, measureRate = 0.006, 0.001
)

// A model is weights in training.
type model [phases]struct {
	shapes   [2 * shapeContents]float32
	measures [measures]float32
}

// Train returns the contents of weights.bin. Each size starts from the weights of
// the one before, and learns from about so many moves of games against itself.
func Train(seed uint64, moves int) (file []byte) {
	m, random := new(model), rand.New(rand.NewPCG(seed, 0))
	for _, size := range sizes {
		r, start := newReader(size), rules.Start(size, rules.Black)
		games := moves / int(size*size)
		for game := range games {
			m.playOn(&r, boardOf(&start), 1-float32(game)/float32(games), random)
		}
		file, _ = binary.Append(file, binary.LittleEndian, m.rounded()) // fails only for other types
	}
	return file
}

func (m *model) sum(f *features) (total float32) {
	for _, pick := range &f.picks {
		total += m[f.phase].shapes[pick]
	}
	for i, x := range &f.measures {
		total += x * m[f.phase].measures[i]
	}
	return total
}

// estimate returns the model's score for any board, and its features if the side to move has a move.
func (m *model) estimate(r *reader, b board, f *features) float32 {
	own, rival := r.moves(b).count(), r.moves(b.pass()).count()
	switch {
	case own+rival == 0:
		return float32(b.lead(r.all)) * fullBoard / float32(r.size*r.size)
	case own == 0:
		return -m.estimate(r, b.pass(), f)
	}
	r.read(b, own, rival, f)
	return m.sum(f)
}

// playOn finishes a game, looking one move ahead, and learns from each board on
// the way back. It returns the first board's label.
func (m *model) playOn(r *reader, b board, pace float32, random *rand.Rand) float32 {
	var f features
	moves := r.moves(b)
	if moves.none() {
		if r.moves(b.pass()).none() {
			return m.estimate(r, b, &f)
		}
		return -m.playOn(r, b.pass(), pace, random)
	}
	label, best := float32(math.Inf(-1)), b
	for move := range moves.squares {
		child := r.play(b, move)
		if value := -m.estimate(r, child, &f); value > label {
			label, best = value, child
		}
	}
	if random.IntN(blunderOdds) == 0 {
		m.playOn(r, r.play(b, slices.Collect(moves.squares)[random.IntN(moves.count())]), pace, random)
	} else {
		label += hindsight * (-m.playOn(r, best, pace, random) - label)
	}
	miss := pace * (label - m.estimate(r, b, &f))
	for _, pick := range &f.picks {
		m[f.phase].shapes[pick] += shapeRate * miss
	}
	for i, x := range &f.measures {
		m[f.phase].measures[i] += measureRate * miss * x
	}
	return label
}

func (m *model) rounded() *weights {
	w := new(weights)
	for phase := range w {
		w[phase].Measures = m[phase].measures
		for i, x := range m[phase].shapes {
			w[phase].Shapes[i] = int8(min(max(math.Round(float64(x)), math.MinInt8), math.MaxInt8))
		}
	}
	return w
}
