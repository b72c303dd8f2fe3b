package policy

import (
	"math"

	"agon/thinker/hex/internal/board"
)

// unit is strength 1 in the playouts' tables.
const unit = 128

// Policy is Weights made ready for play. Any number of goroutines may share one.
type Policy struct {
	weights *Weights
	// The strengths of a playout's moves, by colour and pattern. A reply also goes
	// by its direction from the last stone, and has none on pattern 0: that
	// cannot lie beside a stone, and stands in for the occupied points.
	reply [2][6][board.PatternCount]uint16
	free  [2][board.PatternCount]uint16
}

// New returns the policy of w, which must not change afterwards.
func New(w *Weights) *Policy {
	p := &Policy{weights: w}
	strength := func(features [2]Feature) uint16 {
		return uint16(min(unit*Exp(w.Sum(features[:])), math.MaxUint16))
	}
	for pattern := range board.Pattern(board.PatternCount) {
		mirror := mirrored[pattern]
		free := max(1, strength(freeFeatures(pattern)))
		p.free[board.Black][pattern], p.free[board.White][mirror] = free, free
		for direction := range 6 {
			reply := strength(replyFeatures(pattern, (direction+3)%6))
			p.reply[board.Black][direction][pattern], p.reply[board.White][5-direction][mirror] = reply, reply
		}
	}
	for direction := range 6 {
		p.reply[board.Black][direction][0], p.reply[board.White][direction][0] = 0, 0
	}
	return p
}

// AppendPriors appends, for each of b.Vacant, the chance that it is the best move.
func (p *Policy) AppendPriors(priors []float32, b *board.Board) []float32 {
	var buffer [24]Feature
	var total float32
	start := len(priors)
	for _, point := range b.Vacant {
		strength := Exp(p.weights.Sum(AppendPrior(buffer[:0], b, point)))
		priors = append(priors, strength)
		total += strength
	}
	for i := start; i < len(priors); i++ {
		priors[i] /= total
	}
	return priors
}
