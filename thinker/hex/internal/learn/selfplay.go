package main

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/proof"
	"agon/thinker/hex/internal/puct"
)

const (
	// A game opens with up to maxRandomStones, in the most even of up to maxOpeningTries ways.
	maxRandomStones, maxOpeningTries = 4, 6
	// One move in blunderOdds is random, since a search meets bad moves too.
	blunderOdds = 40
	// A game ends once a value passes hopeless, except one in thoroughOdds.
	hopeless, thoroughOdds = 0.93, 6
	// After a proof, one position in tailOdds is kept until the stones join.
	tailOdds = 6
	// hindsight is how much of a value comes from the rest of the game: the λ of TD(λ).
	hindsight = 0.75
)

// The trainer has a tuning of its own, so that tuning the player changes no weight.
var tuning = puct.Tuning{Exploration: 1.2, Temperature: 1, Doubt: 0.2, AnalyseAfter: math.MaxInt32}

// A game is some moves and what was learnt along them.
type game struct {
	Size    int
	Moves   []board.Point
	Lessons []lesson
}

// A lesson is what the network should say after some of a game's moves.
type lesson struct {
	Ply    int
	Value  float32
	Policy []share // none if there is only a value to learn
}

type share struct {
	Point  board.Point
	Chance float32
}

var blankBoards = func() (boards [network.MaxSize + 1]*board.Board) {
	for size := 1; size < len(boards); size++ {
		boards[size] = board.Blank(size)
	}
	return boards
}()

// replay sets b to the position after so many moves.
func (g *game) replay(b *board.Board, plies int) {
	b.CopyFrom(blankBoards[g.Size])
	for _, p := range g.Moves[:plies] {
		b.Play(p)
	}
}

// selfPlay plays a stage's games on every core. Each game has a seed of its own.
func selfPlay(n *network.Network, s stage, seed uint64) []game {
	games := make([]game, s.games)
	var next atomic.Int64
	var running sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		running.Go(func() {
			p := player{tree: puct.New(n, puct.Options{Threads: 1, Memory: math.MaxInt, Tuning: tuning}), evaluator: n.Evaluator()}
			for i := int(next.Add(1) - 1); i < len(games); i = int(next.Add(1) - 1) {
				p.random = rand.New(rand.NewPCG(seed, uint64(i)))
				games[i] = p.play(s.sizes[i%len(s.sizes)], s.simulations)
			}
		})
	}
	running.Wait()
	return games
}

// A player plays both sides.
type player struct {
	game
	board     board.Board
	tree      *puct.Tree
	evaluator *network.Evaluator
	analyser  proof.Analyser
	random    *rand.Rand
}

func (p *player) move(point board.Point) {
	p.board.Play(point)
	p.Moves = append(p.Moves, point)
}

func (p *player) anyMove() board.Point { return p.board.Vacant[p.random.IntN(len(p.board.Vacant))] }

func (p *player) open(size int) {
	stones, evenest, best := 1+p.random.IntN(maxRandomStones), math.Inf(1), game{}
	for range 1 + p.random.IntN(maxOpeningTries) {
		p.game = game{Size: size}
		p.replay(&p.board, 0)
		for range stones {
			p.move(p.anyMove())
		}
		if _, value := p.evaluator.Evaluate(&p.board, false, nil); math.Abs(float64(value)) < evenest {
			evenest, best = math.Abs(float64(value)), p.game
		}
	}
	p.game = best
	p.replay(&p.board, stones)
}

func (p *player) play(size, simulations int) game {
	p.open(size)
	p.tree.Seed(p.random.Uint64())
	thorough := p.random.IntN(thoroughOdds) == 0
	var followed []bool // whether each lesson's move was the search's
	for {
		p.tree.Restart(&p.board)
		if outcome, _, _ := p.tree.Outcome(); outcome != proof.Unknown {
			p.finish()
			break
		}
		point, l := think(p.tree, simulations, p.random)
		l.Ply = len(p.Moves)
		p.Lessons = append(p.Lessons, l)
		if point == board.NoPoint || !thorough && max(l.Value, -l.Value) > hopeless {
			break
		}
		blunder := p.random.IntN(blunderOdds) == 0
		if followed = append(followed, !blunder); blunder {
			point = p.anyMove()
		}
		if p.move(point); p.over() {
			break
		}
	}
	for i, trusted := range slices.Backward(followed) {
		if l := &p.Lessons[i]; trusted && i+1 < len(p.Lessons) {
			l.Value += hindsight * (-p.Lessons[i+1].Value - l.Value)
		}
	}
	return p.game
}

func (p *player) over() bool {
	return new(board.Chain).JoinsEdges(&p.board, p.board.Turn.Opponent())
}

// finish plays a proven game on, for as long as it stays proven. The winner
// follows the proof and the loser the network. A search goes past proofs that it
// has not found yet, so the network must know such positions too.
func (p *player) finish() {
	for first := true; !p.over(); first = false {
		outcome, point := p.analyser.Analyse(&p.board)
		l := lesson{Ply: len(p.Moves), Value: -1}
		switch outcome {
		case proof.Unknown:
			return
		case proof.Won:
			if quickest := p.analyser.Finish(&p.board); quickest != board.NoPoint {
				point = quickest
			}
			l.Value, l.Policy = 1, []share{{point, 1}}
		case proof.Lost:
			point = p.likelyMove()
		}
		if first || p.random.IntN(tailOdds) == 0 {
			p.Lessons = append(p.Lessons, l)
		}
		if p.move(point); p.random.IntN(2*tailOdds) == 0 {
			return
		}
	}
}

// likelyMove draws a move by the network's priors.
func (p *player) likelyMove() board.Point {
	priors, _ := p.evaluator.Evaluate(&p.board, false, nil)
	i := 0
	for left := p.random.Float32() - priors[0]; left > 0 && i+1 < len(priors); left -= priors[i] {
		i++
	}
	return p.board.Vacant[i]
}
