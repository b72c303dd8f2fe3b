package engine

import (
	"sync"
	"sync/atomic"

	"agon/thinker/reversi/board8"
)

// All threads search the same tree and share the table. A thread claims each
// child that it enters after a node's first, and the others leave that child
// for last, by when the table mostly has its score (Weill's ABDADA).

// pollInterval is the number of nodes between two looks at the clock.
const pollInterval = 1024

// The least depths at which threads share a node: one that ends in estimates,
// and one that reaches the game's end.
const (
	sharedMidgame = 5
	sharedEndgame = 13
)

// claims holds the keys of the boards that threads are in. One that is lost to
// a collision only costs some work twice.
type claims [1 << 12]atomic.Uint64

func (c *claims) of(k key) *atomic.Uint64 { return &c[k%key(len(c))] }

// shared reports whether a node is large enough to divide between threads.
func (e *Engine) shared(n *node) bool {
	return len(e.workers) > 1 && n.depth >= sharedMidgame && (n.depth < n.empties || n.depth >= sharedEndgame)
}

// tryInOrder searches n's children until one closes it.
func (w *worker) tryInOrder(n *node, c *board8.Children, q queue) {
	shared, deferred := w.shared(n), q[:0]
	for at := 0; at < len(q) && w.open(n); at++ {
		i := q.pick(at)
		if !shared || n.best == -infinity {
			w.try(n, c.Move[i], c.Board(i), c.Replies[i])
			continue
		}
		k := keyOf(c.Board(i))
		claim := w.claims.of(k)
		if claim.Swap(uint64(k)) == uint64(k) {
			deferred = append(deferred, q[at])
			continue
		}
		w.try(n, c.Move[i], c.Board(i), c.Replies[i])
		claim.CompareAndSwap(uint64(k), 0)
	}
	for _, r := range deferred {
		if i := r.child(); w.open(n) {
			w.try(n, c.Move[i], c.Board(i), c.Replies[i])
		}
	}
}

// poll stops the worker if another has finished, or the search must end.
func (w *worker) poll() {
	w.nextPoll = w.nodes + pollInterval
	w.stopped = w.stopped || w.finished.Load() || w.expired(w.nodes)
}

// searchRoot searches a root on all threads, and returns it as the first to
// finish left it. If none did, it is as far as the first thread got.
func (e *Engine) searchRoot(root node, c certainty, hint board8.Square) (searched node, complete bool) {
	e.finished.Store(false)
	run := func(w *worker) node {
		n := root
		w.certainty, w.stopped = c, false
		w.searchChildren(&n, n.board.Moves(), hint)
		if !w.stopped && e.finished.CompareAndSwap(false, true) {
			searched, complete = n, true
		}
		return n
	}
	var helpers sync.WaitGroup
	if e.shared(&root) {
		for _, w := range e.workers[1:] {
			helpers.Go(func() { run(w) })
		}
	}
	partial := run(e.workers[0])
	helpers.Wait()
	if !complete {
		return partial, false
	}
	return searched, true
}
