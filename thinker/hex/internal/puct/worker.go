package puct

import (
	"math/rand/v2"
	"runtime"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/proof"
)

// A worker is one thread's scratch space. It holds the tree's lock except while
// it runs the network or the analyser, which is nearly all of its time.
type worker struct {
	tree      *Tree
	evaluator *network.Evaluator
	analyser  proof.Analyser
	random    rand.PCG
	board     board.Board
	chain     board.Chain
	priors    []float32
}

// simulate adds one position to the tree, or one proof. A first move other than
// NoPoint must be open at the root, and is taken.
func (w *worker) simulate(first board.Point) {
	t := w.tree
	w.board.CopyFrom(&t.board)
	t.mu.Lock()
	visited := w.visit(t.root, t.key, first)
	t.mu.Unlock()
	if !visited {
		runtime.Gosched()
	}
}

// visit goes down from n, whose position is on the worker's board. It reports
// false if other threads were in the way.
func (w *worker) visit(n *node, k key, first board.Point) bool {
	n.busy++
	defer func() {
		n.busy--
		w.tree.cache.keepResult(k, n)
	}()
	if n.visits == 0 {
		if !w.tree.cache.recall(k, n) {
			w.expand(n, k)
		}
		w.tree.bytes += n.bytes()
		n.visits++
		return true
	}
	if n.visits >= w.tree.tuning.AnalyseAfter && !n.analysed && n.outcome == proof.Unknown {
		w.analyse(n)
	}
	if n.outcome != proof.Unknown {
		return true
	}
	child := n.forced(first)
	if child == nil {
		if child = n.choose(w.tree.tuning); child == nil {
			return false
		}
	}
	next := k.after(child.point, w.board.Turn)
	w.board.Play(child.point)
	visited := w.visit(child, next, board.NoPoint)
	if visited {
		n.update(child, w.tree.tuning)
	}
	return visited
}

// forced returns the child by p, which may be new, or nil if p is no open move.
func (n *node) forced(p board.Point) *node {
	if p == board.NoPoint {
		return nil
	}
	for i, m := range n.untried {
		if m.point == p {
			return n.try(i)
		}
	}
	return n.child(p)
}

func (w *worker) expand(n *node, k key) {
	b := &w.board
	if w.chain.JoinsEdges(b, b.Turn.Opponent()) {
		n.settle(proof.Lost, board.NoPoint)
		return
	}
	w.tree.mu.Unlock()
	var value float32
	w.priors, value = w.evaluator.Evaluate(b, w.random.Uint64()&1 != 0, w.priors[:0])
	moves := make([]move, len(b.Vacant))
	for i, p := range b.Vacant {
		moves[i] = move{p, w.priors[i]}
	}
	w.tree.mu.Lock()
	w.tree.cache.keepVerdict(k, moves, value)
	n.expand(moves, value)
}

// analyse proves n, or rules out the moves that leave a connection of the opponent's standing.
func (w *worker) analyse(n *node) {
	if n.analysed = true; len(w.board.Vacant) > proof.MaxVacant {
		return
	}
	w.tree.mu.Unlock()
	outcome, winner := w.analyser.Analyse(&w.board)
	w.tree.mu.Lock()
	switch {
	case n.outcome != proof.Unknown:
	case outcome == proof.Unknown:
		n.ruleOut(func(p board.Point) bool { return !w.analyser.MustConsider(p) })
		n.average(w.tree.tuning)
	default:
		n.settle(outcome, winner)
	}
}
