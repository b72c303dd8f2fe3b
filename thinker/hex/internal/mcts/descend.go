package mcts

import (
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
)

const (
	// A move gets a node after expandAfter games, and the node is analysed after
	// analyseAfter more. Sooner is stronger game for game, and slower.
	expandAfter  = 10
	analyseAfter = 128
)

// descend takes a range of lanes from n, by the best-valued moves, down to leaves
// or to proven positions. Only the first lane's board need hold n's position.
func (w *worker) descend(n *node, from, first, end int) {
	b := &w.boards[first]
	n.mu.Lock()
	if n.games >= analyseAfter && !n.analysed && w.tree.proving {
		w.analyse(n, b)
	}
	v := visit{node: n, mover: b.Turn, lanes: span(first, end), from: from, forks: len(w.forks)}
	if n.outcome == proof.Unknown {
		w.divide(n, first, end, len(b.Vacant) > 1)
	} else if (n.outcome == proof.Won) == (b.Turn == board.White) {
		w.whiteWon |= v.lanes
	}
	n.mu.Unlock()
	v.forkEnd = len(w.forks)
	w.visits = append(w.visits, v)

	// The first fork plays on b itself, so the others take their copies before it.
	for i := v.forkEnd - 1; i >= v.forks; i-- {
		f := w.forks[i]
		next := &w.boards[f.first]
		if next != b {
			next.CopyFrom(b)
		}
		next.Play(f.point)
		if f.expand {
			f.child = w.grow(n, f, next)
		}
		if f.child != rootID {
			w.descend(&w.tree.pool.nodes[f.child], i, f.first, f.end)
			continue
		}
		w.played |= span(f.first, f.end)
		for lane := f.first + 1; lane < f.end; lane++ {
			w.boards[lane].CopyFrom(next)
		}
	}
}

// divide chooses a move from n for each of a range of lanes, and adds the forks.
func (w *worker) divide(n *node, first, end int, mayExpand bool) {
	for lane := first; lane < end; {
		index, games := n.choose(end - lane)
		if lane == first || w.forks[len(w.forks)-1].index != index {
			w.forks = append(w.forks, fork{index: index, first: lane})
		}
		lane += games
		e, f := &n.edges[index], &w.forks[len(w.forks)-1]
		f.point, f.child, f.end = e.point, e.child, lane
		f.expand = mayExpand && e.child == rootID && e.games > w.tree.expandAfter
	}
}

// grow returns the child of n by f, whose position is b. It makes one if no other
// fork has, and returns rootID if the pool is full.
func (w *worker) grow(n *node, f fork, b *board.Board) nodeID {
	w.priors = w.tree.policy.AppendPriors(w.priors[:0], b)
	n.mu.Lock()
	defer n.mu.Unlock()
	e := n.find(f.point, f.index)
	if e == nil {
		return rootID
	}
	if e.child == rootID {
		e.child = w.tree.pool.add(b.Vacant, w.priors)
	}
	return e.child
}

// analyse proves or prunes n, the node of b. The caller holds n's lock, which is
// released meanwhile so that other threads can pass.
func (w *worker) analyse(n *node, b *board.Board) {
	n.analysed = true
	if len(b.Vacant) > proof.MaxVacant {
		return
	}
	n.mu.Unlock()
	outcome, move := w.analyser.Analyse(b)
	n.mu.Lock()
	if n.outcome != proof.Unknown {
		return
	}
	n.settle(outcome, move)
	if outcome == proof.Unknown {
		n.ruleOut(w.ruledOut)
	}
}

func (w *worker) ruledOut(p board.Point) bool { return !w.analyser.MustConsider(p) }
