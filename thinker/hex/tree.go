package hex

import (
	"math/rand/v2"
	"unsafe"
)

const (
	// expandAfter is the number of visits at which a leaf gets its children.
	expandAfter = 8
	// raveBias says how soon a move's own results outweigh its RAVE results.
	raveBias = 0.001
	// ravePrior is the number of even games with which RAVE results start.
	ravePrior = 8

	nodeBytes = int(unsafe.Sizeof(node{}))
)

// tally counts playouts, and those among them that a move's player won.
type tally struct{ games, wins uint32 }

func (t *tally) add(won bool) {
	t.games++
	if won {
		t.wins++
	}
}

func (t tally) rate() float32 { return float32(t.wins) / float32(t.games) }

// node is a move in the tree.
type node struct {
	point point
	own   tally // playouts that began with the move
	rave  tally // playouts from the parent in which the mover got the cell at any time

	first, count int32 // the children, which lie side by side in the pool
}

// value blends the two rates, trusting the move's own as its games grow.
func (n *node) value() float32 {
	if n.own.games == 0 {
		return n.rave.rate()
	}
	own, rave := float32(n.own.games), float32(n.rave.games)
	weight := rave / (rave + own + own*rave*raveBias)
	return weight*n.rave.rate() + (1-weight)*n.own.rate()
}

// tree is one thread's Monte Carlo search. When its pool is full the tree stops
// growing and the search goes on.
type tree struct {
	pool   []node // the root comes first; never reallocated
	root   *board
	random *rand.Rand

	// Scratch space for simulate.
	board board
	chain chain
	path  []*node
}

func newTree(nodes int, seed uint64) *tree {
	return &tree{pool: make([]node, 0, nodes), random: rand.New(rand.NewPCG(seed, 0))}
}

// reset starts a search of root, whose moves must fit in the pool.
func (t *tree) reset(root *board) {
	t.root = root
	t.pool = append(t.pool[:0], node{point: noPoint})
	t.expand(&t.pool[0], root)
}

func (t *tree) children(n *node) []node { return t.pool[n.first:][:n.count] }

// expand gives n a child for each empty cell, if the pool has room.
func (t *tree) expand(n *node, b *board) {
	if len(t.pool)+len(b.vacant) > cap(t.pool) {
		return
	}
	n.first, n.count = int32(len(t.pool)), int32(len(b.vacant))
	for _, p := range b.vacant {
		t.pool = append(t.pool, node{point: p, rave: tally{ravePrior, ravePrior / 2}})
	}
}

// simulate plays one game from the root and learns from it.
func (t *tree) simulate() {
	t.board.copyFrom(t.root)
	t.descend()
	t.board.playOut(t.random)
	t.learn(t.board.winner(&t.chain))
}

// descend plays the best-valued moves down to a leaf, and notes the path.
func (t *tree) descend() {
	n := &t.pool[0]
	t.path = append(t.path[:0], n)
	for n.count > 0 {
		n = bestValued(t.children(n))
		t.board.play(n.point)
		t.path = append(t.path, n)
		if n.count == 0 && n.own.games >= expandAfter {
			t.expand(n, &t.board)
		}
	}
}

func bestValued(nodes []node) *node {
	best, bestValue := 0, float32(-1)
	for i := range nodes {
		if value := nodes[i].value(); value > bestValue {
			best, bestValue = i, value
		}
	}
	return &nodes[best]
}

// learn adds the finished playout to the path's nodes and their children.
func (t *tree) learn(winner colour) {
	toMove := t.root.turn
	for _, n := range t.path {
		n.own.add(winner != toMove)
		children := t.children(n)
		for i := range children {
			if t.board.points[children[i].point] == toMove {
				children[i].rave.add(winner == toMove)
			}
		}
		toMove = toMove.opponent()
	}
}
