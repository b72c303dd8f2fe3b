package mcts

import (
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

const (
	// A move gets a node after expandAfter games, and the node is analysed after
	// analyseAfter more. Sooner is stronger game for game, and slower.
	expandAfter  = 10
	analyseAfter = 128
)

// step is a move made on the way down the tree.
type step struct {
	node  *node
	point board.Point
	index int // where the edge was when it was chosen
}

// worker is one thread's scratch space. It holds at most one node's lock at a time.
type worker struct {
	tree     *Tree
	alone    bool
	random   policy.Random
	board    board.Board
	chain    board.Chain
	analyser proof.Analyser
	priors   []float32
	path     []step
}

// lock takes n's lock, unless the worker is alone: locks cost a tenth of a search.
func (w *worker) lock(n *node) {
	if !w.alone {
		n.mu.Lock()
	}
}

func (w *worker) unlock(n *node) {
	if !w.alone {
		n.mu.Unlock()
	}
}

// simulate plays one game from the root and learns from it.
func (w *worker) simulate() {
	w.board.CopyFrom(&w.tree.root)
	w.path = w.path[:0]
	if outcome := w.descend(); outcome != proof.Unknown {
		w.learnProof(outcome)
		return
	}
	w.tree.policy.PlayOut(&w.board, &w.random)
	w.learnPlayout(w.board.Winner(&w.chain))
}

// descend plays the best-valued moves down to a leaf, or to a proven position,
// whose outcome it returns.
func (w *worker) descend() proof.Outcome {
	nodes := w.tree.pool.nodes
	for n := &nodes[rootID]; ; {
		w.lock(n)
		if n.games >= analyseAfter && !n.analysed && w.tree.proving {
			w.analyse(n)
		}
		if outcome := n.outcome; outcome != proof.Unknown {
			w.unlock(n)
			return outcome
		}
		index := n.choose(&w.tree.pace)
		e := &n.edges[index]
		w.path = append(w.path, step{n, e.point, index})
		w.board.Play(e.point)
		if e.child == rootID && e.games > w.tree.expandAfter && len(w.board.Vacant) > 0 {
			e.child = w.expand()
		}
		child := e.child
		w.unlock(n)
		if child == rootID {
			return proof.Unknown
		}
		n = &nodes[child]
	}
}

// expand returns a new node for the worker's board, or rootID if the pool is full.
func (w *worker) expand() nodeID {
	id, ok := w.tree.pool.take(len(w.board.Vacant))
	if !ok {
		return rootID
	}
	w.priors = w.tree.policy.AppendPriors(w.priors[:0], &w.board)
	edges := w.tree.pool.nodes[id].edges
	for i, p := range w.board.Vacant {
		edges[i] = edge{point: p, raveGames: ravePrior, raveWins: ravePrior / 2, bonus: priorWeight * w.priors[i]}
	}
	return id
}

// analyse proves or prunes n, the node of the worker's board. The caller holds
// n's lock, which is released meanwhile so that other threads can pass.
func (w *worker) analyse(n *node) {
	n.analysed = true
	if len(w.board.Vacant) > proof.MaxVacant {
		return
	}
	w.unlock(n)
	outcome, move := w.analyser.Analyse(&w.board)
	w.lock(n)
	if n.outcome != proof.Unknown {
		return
	}
	n.settle(outcome, move)
	if outcome == proof.Unknown {
		n.ruleOut(w.ruledOut)
	}
}

func (w *worker) ruledOut(p board.Point) bool { return !w.analyser.MustConsider(p) }

// learnPlayout adds the full board to the path's nodes.
func (w *worker) learnPlayout(winner board.Colour) {
	mover := w.tree.root.Turn
	for _, s := range w.path {
		won := float32(1 ^ mover ^ winner)
		w.lock(s.node)
		if e := s.node.find(s.point, s.index); e != nil {
			e.wins += won
		}
		s.node.share(w.board.Colours, mover, won, &w.tree.pace)
		w.unlock(s.node)
		mover = mover.Opponent()
	}
}

// learnProof carries the outcome at the path's end up as far as it proves
// anything, and above that counts it as one game.
func (w *worker) learnProof(below proof.Outcome) {
	won := below == proof.Lost
	for i := len(w.path) - 1; i >= 0; i-- {
		s := w.path[i]
		n := s.node
		w.lock(n)
		switch e := n.find(s.point, s.index); {
		case e == nil:
		case below == proof.Lost:
			n.settle(proof.Won, s.point)
		case below == proof.Won:
			n.ruleOut(func(p board.Point) bool { return p == s.point })
		case won:
			e.wins++
		}
		below, won = n.outcome, !won
		w.unlock(n)
	}
}
