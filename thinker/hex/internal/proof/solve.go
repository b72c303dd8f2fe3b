package proof

import (
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
)

// maxKnown bounds the positions that a Solver remembers, to about 2 MB.
const maxKnown = 1 << 14

// stones holds the cells that each colour has taken since the root.
type stones [2]set

// Solver searches a position to the end, depth first. Each refutation names the
// cells that it needs, which rules out every other move outside them as well.
type Solver struct {
	policy   *policy.Policy
	analyser Analyser
	known    map[stones]finding
	boards   [MaxVacant + 1]board.Board // by depth
	giveUp   func() bool
}

// NewSolver returns a solver, for one goroutine, that tries p's favourites first.
func NewSolver(p *policy.Policy) *Solver { return &Solver{policy: p, known: map[stones]finding{}} }

// Solve returns the outcome of b, and a winning move if that is Won. It asks giveUp
// before each position, and returns Unknown once that is true. The board must have
// from 1 to MaxVacant empty cells.
func (s *Solver) Solve(b *board.Board, giveUp func() bool) (Outcome, board.Point) {
	clear(s.known)
	s.giveUp = giveUp
	s.analyser.cells.number(b)
	f := s.solve(b, stones{}, 0)
	return f.outcome, f.move
}

func (s *Solver) solve(b *board.Board, played stones, depth int) finding {
	if f, ok := s.known[played]; ok {
		return f
	}
	if s.giveUp() {
		return finding{move: board.NoPoint}
	}
	f := s.analyser.study(b)
	if f.outcome == Unknown {
		f = s.tryMoves(b, played, depth, f)
	}
	if len(s.known) == maxKnown {
		clear(s.known)
	}
	s.known[played] = f
	return f
}

// tryMoves settles a position that analysis left open, unless the solver gives up.
func (s *Solver) tryMoves(b *board.Board, played stones, depth int, f finding) finding {
	var buffer [MaxVacant]float32
	priors := s.policy.AppendPriors(buffer[:0], b)
	for next := &s.boards[depth]; !f.moves.empty(); {
		p := s.favourite(b, priors, f.moves)
		cell := only(s.analyser.cells.nodes[p])
		next.CopyFrom(b)
		next.Play(p)
		after := played
		after[b.Turn] = after[b.Turn].or(cell)
		switch answer := s.solve(next, after, depth+1); answer.outcome {
		case Unknown:
			return answer
		case Lost:
			return finding{outcome: Won, move: p, needed: answer.needed.or(cell)}
		case Won:
			f.moves, f.needed = f.moves.and(answer.needed).without(cell), f.needed.or(answer.needed)
		}
	}
	f.outcome = Lost
	return f
}

func (s *Solver) favourite(b *board.Board, priors []float32, moves set) (best board.Point) {
	bestPrior := float32(-1)
	for i, p := range b.Vacant {
		if priors[i] > bestPrior && moves.meets(only(s.analyser.cells.nodes[p])) {
			best, bestPrior = p, priors[i]
		}
	}
	return best
}
