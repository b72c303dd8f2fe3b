package mcts

import (
	"slices"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
)

// worker is one thread's scratch space. It holds at most one node's lock at a time.
type worker struct {
	tree     *Tree
	random   board.Random
	chain    board.Chain
	analyser proof.Analyser
	priors   []float32
	batch
}

// batch is the games that a worker has in hand, one on each lane.
type batch struct {
	boards   [Lanes]board.Board
	visits   []visit // a node comes before those below it
	forks    []fork
	played   lanes   // those that end in a playout rather than a proof
	whiteWon lanes   // of the games that are over
	white    []lanes // by point, the playouts that gave it to White
}

// visit is a stop of some lanes at a node.
type visit struct {
	node           *node
	mover          board.Colour
	lanes          lanes
	from           int // the index of the fork that led here, or noFork
	forks, forkEnd int // the range of the forks that lead on
}

const noFork = -1

// fork is a move that neighbouring lanes take from a node.
type fork struct {
	point      board.Point
	index      int // where the edge was when it was chosen
	first, end int // the range of the lanes
	child      nodeID
	expand     bool          // whether to make the child
	outcome    proof.Outcome // the child's, as the batch left it
}

// simulate plays up to Lanes games from the root and learns from them.
func (w *worker) simulate(games int) {
	w.visits, w.forks, w.played, w.whiteWon = w.visits[:0], w.forks[:0], 0, 0
	w.boards[0].CopyFrom(&w.tree.root)
	w.descend(w.tree.rootNode(), noFork, 0, games)
	w.playOut(games)
	for i := len(w.visits) - 1; i >= 0; i-- {
		w.learn(&w.visits[i])
	}
}

// playOut finishes the games that reached a leaf.
func (w *worker) playOut(games int) {
	open := make([]*board.Board, 0, Lanes)
	for lane := range games {
		if w.played>>lane&1 != 0 {
			open = append(open, &w.boards[lane])
		}
	}
	w.tree.policy.PlayOut(open, &w.random)
	points := len(w.tree.root.Colours)
	w.white = slices.Grow(w.white[:0], points)[:points]
	clear(w.white)
	for lane := range games {
		if b := &w.boards[lane]; w.played>>lane&1 != 0 {
			w.whiteWon |= lanes(b.Winner(&w.chain)) << lane
			markWhite(w.white, b, lane)
		}
	}
}

// learn adds the games of a visit to its node, and passes a proof on to the fork above.
func (w *worker) learn(v *visit) {
	var flip lanes // turns White's lanes into the mover's
	if v.mover == board.Black {
		flip = everyLane
	}
	n, won := v.node, w.whiteWon^flip
	n.mu.Lock()
	for _, f := range w.forks[v.forks:v.forkEnd] {
		switch e := n.find(f.point, f.index); {
		case e == nil:
		case f.outcome == proof.Lost:
			n.settle(proof.Won, f.point)
		case f.outcome == proof.Won:
			n.ruleOut(func(p board.Point) bool { return p == f.point })
		default:
			e.wins += laneCounts[won&span(f.first, f.end)]
		}
	}
	if played := v.lanes & w.played; played != 0 && n.heeds(played) {
		credit(n.edges, w.white, flip, played, won&played)
	}
	if v.from != noFork {
		w.forks[v.from].outcome = n.outcome
	}
	n.mu.Unlock()
}
