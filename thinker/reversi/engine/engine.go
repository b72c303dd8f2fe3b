// Package engine searches 8×8 Reversi: a parallel principal variation search
// with ProbCut, which becomes an exact solver as the end comes within reach.
package engine

import (
	"sync/atomic"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/network"
	"agon/thinker/reversi/pattern"
)

// MaxThreads is the most threads that an Engine uses, which bounds its memory.
const MaxThreads = 64

// Options configure an Engine.
type Options struct {
	Weights    pattern.Weights // "" for the strongest evaluation that is built in
	Threads    int             // 0 means 1
	TableBytes int
}

// An Engine searches one board at a time, and remembers what it can for the next.
type Engine struct {
	network  *network.Network // if not nil, it evaluates in place of the weights
	weights  pattern.Weights
	table    *table
	workers  []*worker
	expired  func(nodes int64) bool
	finished atomic.Bool // one worker has completed the root
	claims   *claims
}

// New returns an engine that knows nothing yet.
func New(o Options) *Engine {
	e := &Engine{weights: o.Weights, table: newTable(o.TableBytes), claims: new(claims)}
	if o.Weights == "" {
		if e.weights = pattern.Trained(); network.Fast() {
			e.network = network.Trained()
		}
	}
	for range min(max(o.Threads, 1), MaxThreads) {
		e.workers = append(e.workers, &worker{Engine: e})
	}
	return e
}

// A Result is the outcome of a search.
type Result struct {
	Move  board8.Square // NoSquare if the side to move has none
	Score pattern.Score
	Exact bool  // Move is perfect play, and Score its result
	Nodes int64 // on all threads
}

// Control steers a search. Its zero value searches until the result is exact.
type Control struct {
	// Expired ends the search by returning true. Every thread calls it often,
	// with the number of nodes that the thread has searched.
	Expired func(nodes int64) bool
	// Improved hears a first move at once, and then each change of mind.
	Improved func(board8.Square)
}

// Search looks ever deeper, until the result is exact or time is up.
func (e *Engine) Search(b board8.Board, c Control) Result {
	if b.Moves() == 0 {
		if b.Pass().Moves() == 0 {
			return Result{Move: board8.NoSquare, Score: pattern.Final(b), Exact: true}
		}
		r := e.Search(b.Pass(), Control{Expired: c.Expired})
		r.Move, r.Score = board8.NoSquare, -r.Score
		return r
	}
	if e.expired = c.Expired; c.Expired == nil {
		e.expired = func(int64) bool { return false }
	}
	e.table.age++
	for _, w := range e.workers {
		w.nodes, w.nextPoll = 0, pollInterval
	}
	d := deepening{Engine: e, board: b, improved: c.Improved, Result: Result{Move: board8.NoSquare}}
	d.run()
	for _, w := range e.workers {
		d.Nodes += w.nodes
	}
	return d.Result
}
