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

// worker is one thread's scratch space. It holds at most one node's lock at a time.
type worker struct {
	tree     *Tree
	alone    bool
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

// lock takes n's lock, unless the worker is alone.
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

// descend takes a range of lanes from n, by the best-valued moves, down to leaves
// or to proven positions. Only the first lane's board need hold n's position.
func (w *worker) descend(n *node, from, first, end int) {
	b := &w.boards[first]
	w.lock(n)
	if n.games >= analyseAfter && !n.analysed && w.tree.proving {
		w.analyse(n, b)
	}
	v := visit{node: n, mover: b.Turn, lanes: span(first, end), from: from, forks: len(w.forks)}
	if n.outcome == proof.Unknown {
		w.divide(n, first, end, len(b.Vacant) > 1)
	} else if (n.outcome == proof.Won) == (b.Turn == board.White) {
		w.whiteWon |= v.lanes
	}
	w.unlock(n)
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
		index, games := n.choose(end-lane, &w.tree.pace)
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
	w.lock(n)
	defer w.unlock(n)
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
	w.unlock(n)
	outcome, move := w.analyser.Analyse(b)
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

// playOut finishes the games that reached a leaf.
func (w *worker) playOut(games int) {
	open := make([]*board.Board, 0, Lanes)
	for lane := range games {
		if w.played>>lane&1 != 0 {
			open = append(open, &w.boards[lane])
		}
	}
	w.tree.policy.PlayOut(open, &w.random)
	w.white = append(w.white[:0], make([]lanes, len(w.tree.root.Colours))...)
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
	w.lock(n)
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
	if played := v.lanes & w.played; played != 0 && n.heeds(&w.tree.pace) {
		credit(n.edges, w.white, flip, played, won&played)
	}
	if v.from != noFork {
		w.forks[v.from].outcome = n.outcome
	}
	w.unlock(n)
}
