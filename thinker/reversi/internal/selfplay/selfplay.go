// Package selfplay plays and labels 8×8 games for the trainers.
package selfplay

import (
	"math"
	"math/rand/v2"
	"slices"

	rules "agon/game/reversi"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/engine"
	"agon/thinker/reversi/pattern"
)

const (
	// A game opens with up to longestOpening random moves, and later one move
	// in blunderOdds is random: a search meets bad boards more than good ones.
	longestOpening = 14
	blunderOdds    = 10
	// fewestEmpties ends a game, since the engine solves smaller boards outright.
	fewestEmpties = 5
	// hindsight is how much of a label comes from the rest of the game, and
	// not from the search of its own board: the λ of TD(λ).
	hindsight = 0.7

	infinity = pattern.Wipeout + 1
)

// A Sample is a board and the score that it should get.
type Sample struct {
	Board board8.Board
	Label float32
}

// An Evaluator estimates a board on which the side to move has these moves.
type Evaluator interface {
	Evaluate(b board8.Board, moves board8.Set) pattern.Score
}

// Error returns the root of the evaluator's mean squared error on the samples, in discs.
func Error(e Evaluator, samples []Sample) float64 {
	var sum float64
	for _, s := range samples {
		miss := float64(s.Label) - float64(e.Evaluate(s.Board, s.Board.Moves()))
		sum += miss * miss
	}
	return math.Sqrt(sum/float64(max(1, len(samples)))) / float64(pattern.Disc)
}

// An Effort says how well the games are played.
type Effort struct {
	Depth  int // of the search for each move
	Solved int // the most empty squares at which a board is solved
}

// A player plays both sides. It has a plain search of its own and takes only
// exact scores from the engine, so that tuning the engine changes no weight.
type player struct {
	Effort
	weights Evaluator
	solver  *engine.Engine
	random  *rand.Rand
	frames  [board8.Squares]board8.Children // by the depth that is left
}

// Play returns the boards of so many games.
func Play(e Evaluator, effort Effort, games int, random *rand.Rand) (samples []Sample) {
	// The solver only orders its moves by its weights, so any will do.
	weights, _ := e.(pattern.Weights)
	solver := engine.New(engine.Options{Weights: weights, TableBytes: 1 << 18})
	p := &player{Effort: effort, weights: e, solver: solver, random: random}
	start := rules.Start(board8.Size, rules.Black)
	for range games {
		p.playOn(board8.Of(&start), p.random.IntN(longestOpening+1), &samples)
	}
	return samples
}

// playOn finishes a game that has some random moves of its opening left. It
// adds the game's boards to samples, and returns the first one's label.
func (p *player) playOn(b board8.Board, opening int, samples *[]Sample) float32 {
	moves, empties := b.Moves(), b.Empty().Count()
	if moves == 0 {
		if b.Pass().Moves() == 0 {
			return float32(pattern.Final(b))
		}
		return -p.playOn(b.Pass(), opening, samples)
	}
	estimate, best := p.search(b, moves, min(p.Depth, max(1, empties-fewestEmpties)), -infinity, infinity)
	move, label := best, float32(estimate)
	if opening > 0 || p.random.IntN(blunderOdds) == 0 {
		for range p.random.IntN(moves.Count()) {
			moves = moves.Rest()
		}
		move = moves.First()
	}
	if empties <= p.Solved {
		label = float32(p.solver.Search(b, engine.Control{}).Score)
	}
	if empties > fewestEmpties {
		if later := -p.playOn(b.Play(move), opening-1, samples); move == best && empties > p.Solved {
			label += hindsight * (later - label)
		}
	}
	*samples = append(*samples, Sample{b, label})
	return label
}

// search is an alpha-beta search to a fixed depth.
func (p *player) search(b board8.Board, moves board8.Set, depth int, alpha, beta pattern.Score) (pattern.Score, board8.Square) {
	if moves == 0 {
		if moves = b.Pass().Moves(); moves == 0 {
			return pattern.Final(b), board8.NoSquare
		}
		value, _ := p.search(b.Pass(), moves, depth, -beta, -alpha)
		return -value, board8.NoSquare
	}
	if depth == 0 {
		return p.weights.Evaluate(b, moves), board8.NoSquare
	}
	c := &p.frames[depth]
	b.Expand(moves, c)
	order := make([]int, 0, 24) // each child's cost, with its index in the low bits
	for i := range moves.Count() {
		cost := c.Replies[i].Count()
		if depth > 1 {
			cost = int(p.weights.Evaluate(c.Board(i), c.Replies[i]))
		}
		order = append(order, cost*board8.Squares+i)
	}
	slices.Sort(order)
	best, move := -infinity, board8.NoSquare
	for _, entry := range order {
		i := entry & (board8.Squares - 1)
		if value, _ := p.search(c.Board(i), c.Replies[i], depth-1, -beta, -max(alpha, best)); -value > best {
			best, move = -value, c.Move[i]
		}
		if best >= beta {
			break
		}
	}
	return best, move
}
