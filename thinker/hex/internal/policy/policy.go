package policy

import (
	"math"

	"agon/thinker/hex/internal/board"
)

// Policy is Weights made ready for play. Any number of goroutines may share one.
type Policy struct {
	weights *Weights
	// The strengths of a playout's moves, by colour.
	playout [2]board.Strengths
}

// New returns the policy of w, which must not change afterwards.
func New(w *Weights) *Policy {
	p := &Policy{weights: w}
	strength := func(features [2]Feature) uint16 {
		return uint16(min(board.Unit*Exp(w.Sum(features[:])), math.MaxUint16))
	}
	black, white := &p.playout[board.Black], &p.playout[board.White]
	for pattern := range board.Pattern(board.PatternCount) {
		mirror := mirrored[pattern]
		free := max(1, strength(freeFeatures(pattern)))
		black.Free[pattern], white.Free[mirror] = free, free
		for direction := range 6 {
			reply := strength(replyFeatures(pattern, (direction+3)%6))
			black.Reply[direction][pattern], white.Reply[5-direction][mirror] = reply, reply
		}
	}
	return p
}

// PlayOut fills the boards as board.PlayOut does, with the policy's strengths.
func (p *Policy) PlayOut(boards []*board.Board, random *board.Random) {
	board.PlayOut(boards, &p.playout, random)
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
