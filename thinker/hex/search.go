package hex

import (
	"math/rand/v2"
	"time"

	"agon/game/hex"
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

const (
	// roundTime is how long the threads search between two looks at the best move.
	roundTime = 10 * time.Millisecond

	// A search ends early once its best move has been played settledGames times
	// and has won, or lost, all but a share of settledDoubt.
	settledGames = 10_000
	settledDoubt = 0.005

	// The solver gets one try at a position, for a share of the time left, once the
	// tree has had solverGames and either leaves under solverDoubt or the position
	// has at most solverVacant empty cells.
	solverShare  = 8
	solverGames  = 20_000
	solverDoubt  = 0.15
	solverVacant = 40

	// In a lost position, a move that took stubbornGames to refute is played as it
	// is. Failing that, a search of resistGames looks for the likeliest swindle.
	stubbornGames = 2000
	resistGames   = 10_000
)

// engine decides how a move is chosen: by rule, by proof or by the tree.
type engine struct {
	tree     *mcts.Tree
	searcher searcher // the same tree, or one that the network guides
	solver   *proof.Solver
	analyser proof.Analyser
	now      func() time.Time
	random   *rand.Rand
}

func newEngine(options mcts.Options) *engine {
	p := policy.New(policy.Trained())
	tree := mcts.New(p, options)
	return &engine{tree: tree, searcher: byPlayouts{tree}, solver: proof.NewSolver(p), now: time.Now, random: rand.New(rand.NewPCG(options.Seed, 0))}
}

// choose returns its move by the deadline, for a position that is not over. It
// reports the best move so far as it goes.
func (e *engine) choose(position *hex.Position, deadline time.Time, report func(hex.Move)) hex.Move {
	if move, known := openingMove(position, e.random); known {
		return move
	}
	root := board.New(position)
	p := e.forcedPoint(root)
	if p == board.NoPoint {
		p = e.search(root, deadline, report)
	}
	return root.Move(p)
}

// forcedPoint returns the cell that wins at once, stops the opponent from doing
// so, or completes a virtual connection between the edges, or else NoPoint.
func (e *engine) forcedPoint(b *board.Board) board.Point {
	for _, c := range []board.Colour{b.Turn, b.Turn.Opponent()} {
		if p := b.WinningPoint(c); p != board.NoPoint {
			return p
		}
	}
	if len(b.Vacant) > proof.MaxVacant {
		return board.NoPoint
	}
	return e.analyser.Finish(b)
}

func (e *engine) search(root *board.Board, deadline time.Time, report func(hex.Move)) board.Point {
	e.searcher.SetRoot(root)
	began, standing := e.now(), e.searcher.Standing()
	inherited, triedSolver := standing.Games, len(root.Vacant) > proof.MaxVacant
	for standing.Outcome == proof.Unknown && standing.Moves > 1 {
		standing = e.searchRound(e.searcher, root, deadline)
		spent, left := e.now().Sub(began), deadline.Sub(e.now())
		gamesLeft := float64(standing.Games-inherited) * left.Seconds() / spent.Seconds()
		if standing.Outcome != proof.Unknown || left <= 0 || float64(standing.Lead) > gamesLeft || settled(standing) {
			break
		}
		report(root.Move(standing.Best))
		if !triedSolver && worthSolving(root, standing) {
			end := e.now().Add(left / solverShare)
			e.searcher.Settle(e.solver.Solve(root, func() bool { return !e.now().Before(end) }))
			standing, triedSolver = e.searcher.Standing(), true
		}
	}
	if standing.Outcome == proof.Lost && standing.BestGames < stubbornGames {
		return e.resist(root, deadline, report)
	}
	return standing.Best
}

// resist returns the move that does best, in a lost position, against an opponent
// who makes mistakes.
func (e *engine) resist(root *board.Board, deadline time.Time, report func(hex.Move)) board.Point {
	e.tree.Resist(root)
	for {
		standing := e.searchRound(byPlayouts{e.tree}, root, deadline)
		if standing.Games >= resistGames || standing.Moves == 1 || !e.now().Before(deadline) {
			return standing.Best
		}
		report(root.Move(standing.Best))
	}
}

// searchRound searches for roundTime or to the deadline, and at least a little.
func (e *engine) searchRound(s searcher, root *board.Board, deadline time.Time) mcts.Standing {
	end := e.now().Add(min(roundTime, deadline.Sub(e.now())))
	s.search(root, func() bool { return !e.now().Before(end) })
	return s.Standing()
}

func doubt(s mcts.Standing) float64 { return min(s.WinRate, 1-s.WinRate) }

func settled(s mcts.Standing) bool {
	return s.BestGames >= settledGames && doubt(s) <= settledDoubt || s.Games >= mcts.MaxGames
}

func worthSolving(root *board.Board, s mcts.Standing) bool {
	return s.Games >= solverGames && (doubt(s) < solverDoubt || len(root.Vacant) <= solverVacant)
}
