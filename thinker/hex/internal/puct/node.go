package puct

import (
	"math"
	"slices"
	"unsafe"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
)

// A move is a cell, and the network's chance that it is the best one.
type move struct {
	point board.Point
	prior float32
}

// A node is a position, and the move that led to it.
type node struct {
	move
	children []*node // the moves that have been tried and are not ruled out
	untried  []move  // the likeliest is last

	estimate float32 // the network's value, for the side to move
	value    float32 // a mean of the estimate and the children's values
	visits   int32
	busy     int32 // threads that are below, each of which counts as a loss for the parent

	outcome  proof.Outcome
	analysed bool
	// decisive is the move that wins if the outcome is Won. Otherwise it is the
	// refuted move that held out for the most visits, or NoPoint.
	decisive board.Point
	heldOut  int32
}

func newNode(m move) *node { return &node{move: m, decisive: board.NoPoint} }

// bytes is roughly the memory that n takes, without its children.
func (n *node) bytes() int {
	return int(unsafe.Sizeof(*n)+2*unsafe.Sizeof(n)) + cap(n.untried)*int(unsafe.Sizeof(move{}))
}

// expand gives a new node the network's verdict.
func (n *node) expand(moves []move, value float32) {
	n.untried, n.estimate, n.value = moves, value, value
	n.offerLikeliest()
}

func (n *node) offerLikeliest() {
	last := len(n.untried) - 1
	for i := range last {
		if n.untried[i].prior > n.untried[last].prior {
			n.untried[i], n.untried[last] = n.untried[last], n.untried[i]
		}
	}
}

// try makes a child of one of the untried moves.
func (n *node) try(i int) *node {
	child, last := newNode(n.untried[i]), len(n.untried)-1
	n.untried[i] = n.untried[last]
	n.children, n.untried = append(n.children, child), n.untried[:last]
	n.offerLikeliest()
	return child
}

// child returns the node of a move that has been tried, or nil.
func (n *node) child(p board.Point) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.point == p }); i >= 0 {
		return n.children[i]
	}
	return nil
}

// choose returns the child with the highest bound on its value, which may be a
// new one. It returns nil if other threads are still making all that are left.
func (n *node) choose(t Tuning) *node {
	const busyVisits = 500 // from about here on, exploration grows
	var best *node
	var triedPrior float32
	exploration := t.Exploration + t.Growth*float32(math.Log1p(float64(n.visits)/busyVisits))
	bound, urge := float32(math.Inf(-1)), exploration*sqrt(float32(n.visits+n.busy-1))
	for _, c := range n.children {
		if triedPrior += c.prior; c.visits == 0 {
			continue
		}
		visits, busy := float32(c.visits), float32(c.busy)
		if b := -c.value - busy*t.VirtualLoss*(1-c.value)/(visits+busy) + urge*c.prior/(1+visits+busy); b > bound {
			best, bound = c, b
		}
	}
	if last := len(n.untried) - 1; last >= 0 && n.value-t.Doubt*sqrt(triedPrior)+urge*n.untried[last].prior > bound {
		return n.try(last)
	}
	return best
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// update counts a visit, and takes in what has become of the child that it went to.
func (n *node) update(child *node, t Tuning) {
	n.visits++
	switch {
	case n.outcome != proof.Unknown:
	case child.outcome == proof.Lost:
		n.settle(proof.Won, child.point)
	case child.outcome == proof.Won:
		n.ruleOut(func(p board.Point) bool { return p == child.point })
	}
	n.average(t)
}

// average works an unproven value out afresh, so that a refuted move leaves no trace in it.
func (n *node) average(t Tuning) {
	if n.outcome != proof.Unknown {
		return
	}
	sum, total := n.estimate, float32(1)
	for _, c := range n.children {
		weight := float32(c.visits)
		if t.Sharp {
			weight *= sqrt(weight)
		}
		sum, total = sum-c.value*weight, total+weight
	}
	n.value = sum / total
}

// ruleOut removes the moves that need no more search, and shares their priors
// among the others. With none left, n is lost.
func (n *node) ruleOut(loses func(board.Point) bool) {
	n.untried = slices.DeleteFunc(n.untried, func(m move) bool { return loses(m.point) })
	n.children = slices.DeleteFunc(n.children, func(c *node) bool {
		out := loses(c.point)
		if out && c.visits > n.heldOut {
			n.decisive, n.heldOut = c.point, c.visits
		}
		return out
	})
	if len(n.children)+len(n.untried) == 0 {
		n.outcome, n.value = proof.Lost, -1
		return
	}
	var total float32
	n.eachMove(func(m *move) { total += m.prior })
	n.eachMove(func(m *move) { m.prior /= total })
	n.offerLikeliest()
}

func (n *node) eachMove(do func(*move)) {
	for _, c := range n.children {
		do(&c.move)
	}
	for i := range n.untried {
		do(&n.untried[i])
	}
}

// settle records a proven outcome, with the winning move if there is one.
func (n *node) settle(outcome proof.Outcome, winner board.Point) {
	switch outcome {
	case proof.Won:
		n.outcome, n.value, n.decisive, n.children, n.untried = outcome, 1, winner, nil, nil
	case proof.Lost:
		n.ruleOut(func(board.Point) bool { return true })
	}
}
