// Package puct is a tree search for Hex that takes its priors and values from
// the network and plays no random games. All threads share one tree.
package puct

import (
	"slices"
	"sync"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/crew"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/proof"
)

// Tuning says how a search divides its work.
type Tuning struct {
	Exploration  float32 // the weight of a move's prior against its value
	Growth       float32 // what that weight gains whenever the visits grow by a factor of e
	Temperature  float32 // of the priors; more than 1 evens them out
	Doubt        float32 // how much worse than its node an untried move is taken to be
	VirtualLoss  float32 // the share of a lost game that each thread below a move counts as
	AnalyseAfter int32   // the visits after which a node's virtual connections are found
	// Sharp weighs a child in its parent's value by its visits to the power 1.5, and
	// not 1. The moves that were tried and found wanting then count for less.
	Sharp bool
}

// Options configure a Tree.
type Options struct {
	Threads int
	Memory  int // the bytes at which the tree drops its least visited nodes
	Cached  int // how many of the network's verdicts are kept beside the tree, by position
	Tuning  Tuning
}

// A Tree is a search. Its methods are for one goroutine, and SetRoot comes first.
type Tree struct {
	tuning  Tuning
	memory  int
	workers []*worker
	board   board.Board
	key     key // of board

	mu    sync.Mutex // guards the nodes, their size and the cache during a search
	root  *node
	bytes int
	cache cache
}

// New returns an empty tree.
func New(n *network.Network, options Options) *Tree {
	t := &Tree{tuning: options.Tuning, memory: options.Memory, cache: newCache(options.Cached)}
	for range options.Threads {
		w := &worker{tree: t, evaluator: n.Evaluator()}
		w.evaluator.Temperature = t.tuning.Temperature
		t.workers = append(t.workers, w)
	}
	return t
}

// Seed starts the choices of how to turn each board afresh. With one thread,
// equal seeds give equal searches.
func (t *Tree) Seed(seed uint64) {
	for i, w := range t.workers {
		w.random.Seed(seed, uint64(i))
	}
}

// SetRoot turns the search to b, in which nobody has won yet. If b follows from
// the last root by up to two moves, what is known of it is kept.
func (t *Tree) SetRoot(b *board.Board) { t.start(b, t.locate(b)) }

// Restart forgets the tree and turns the search to b, in which nobody has won yet.
func (t *Tree) Restart(b *board.Board) { t.start(b, nil) }

func (t *Tree) start(b *board.Board, known *node) {
	if known == nil {
		known = newNode(move{})
	}
	t.board.CopyFrom(b)
	t.root, t.key, t.bytes = known, keyOf(b), known.prune(0)
	w := t.workers[0]
	if t.root.visits == 0 {
		w.simulate(board.NoPoint)
	}
	if !t.root.analysed && t.root.outcome == proof.Unknown {
		w.board.CopyFrom(b)
		t.mu.Lock()
		w.analyse(t.root)
		t.cache.keepResult(t.key, t.root)
		t.mu.Unlock()
	}
}

// locate returns b's node, if the tree has one within two moves of its root.
func (t *Tree) locate(b *board.Board) *node {
	moves, follows := b.MovesSince(&t.board, &t.workers[0].board)
	if !follows {
		return nil
	}
	n := t.root
	for _, p := range moves {
		if n = n.child(p); n == nil {
			return nil
		}
	}
	return n
}

// Search has every thread simulate until enough returns true. The threads call
// enough at the same time.
func (t *Tree) Search(enough func() bool) {
	if t.bytes > t.memory {
		for least := int32(2); t.bytes > t.memory/2 && least <= t.root.visits; least *= 2 {
			t.bytes = t.root.prune(least)
		}
	}
	crew.Repeat(t.workers, func(w *worker) { w.simulate(board.NoPoint) }, enough)
}

// prune makes untried again each move below n with fewer than so many visits,
// and returns the size of what is left.
func (n *node) prune(least int32) (bytes int) {
	n.children = slices.DeleteFunc(n.children, func(c *node) bool {
		if c.visits >= least {
			bytes += c.prune(least)
			return false
		}
		n.untried = append(n.untried, c.move)
		return true
	})
	if least > 0 {
		n.offerLikeliest()
	}
	return bytes + n.bytes()
}

// Explore simulates once, beginning with one of the root's Choices.
func (t *Tree) Explore(first board.Point) { t.workers[0].simulate(first) }

// Settle records an outcome of the root that was proven elsewhere.
func (t *Tree) Settle(outcome proof.Outcome, winner board.Point) { t.root.settle(outcome, winner) }

// A Choice is a move from the root that is not ruled out.
type Choice struct {
	Point  board.Point
	Prior  float32
	Visits int
	Value  float32 // for the mover, if there were visits
}

// Choices returns the root's moves, and the network's own value of the root.
func (t *Tree) Choices() (choices []Choice, estimate float32) {
	choices = make([]Choice, 0, len(t.root.children)+len(t.root.untried))
	for _, c := range t.root.children {
		choices = append(choices, Choice{c.point, c.prior, int(c.visits), -c.value})
	}
	for _, m := range slices.Backward(t.root.untried) {
		choices = append(choices, Choice{Point: m.point, Prior: m.prior})
	}
	return choices, t.root.estimate
}

// Outcome returns what is proven of the root. If it is Won, the move wins. If it
// is Lost, the move is the one that held out for the most visits, or NoPoint.
func (t *Tree) Outcome() (_ proof.Outcome, decisive board.Point, heldOut int) {
	return t.root.outcome, t.root.decisive, int(t.root.heldOut)
}
