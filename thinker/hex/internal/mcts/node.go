package mcts

import (
	"math"
	"slices"
	"sync"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
)

const (
	// raveBias says how soon a move's own results outweigh its RAVE results.
	raveBias = 0.003
	// ravePrior is the number of even games with which RAVE results start.
	ravePrior = 10
	// priorWeight is the bonus of an untried move that the policy is sure of.
	priorWeight = 2.5
)

// A busy node's values move slowly, so it skips work. Skipping more or less than
// this lost matches at equal time.
const (
	// A choice stands for one more game with every gamesPerRepeat, up to maxRepeats.
	gamesPerRepeat, maxRepeats = 64, 7
	// Beyond busyGames, only one batch in busyShare counts for RAVE.
	busyGames, busyShare = 1024, 4
)

// nodeID is an index into the pool's nodes. The root is nobody's child, so its
// index also stands for a child that has not been made.
type nodeID int32

const rootID nodeID = 0

// edge is a move from a node. Its counts are floats because choosing among edges
// is most of the tree's work; they are exact up to MaxGames. The kernels rely on the
// four counts lying side by side, in this order.
type edge struct {
	point board.Point
	child nodeID
	// Playouts that began with the move. A game counts as lost while it is being
	// played, which sends other threads elsewhere.
	games, wins float32
	// Playouts from the node in which the mover got the cell at any time.
	raveGames, raveWins float32
	// bonus is the move's weighted prior over the square root of games+1.
	bonus float32
}

// value blends the two rates, trusting the move's own as its games grow.
func (e *edge) value() float32 {
	// The conversions forbid fused multiply-adds, which would round differently.
	trust := 1 + float32(e.raveGames*raveBias)
	return (float32(e.wins*trust)+e.raveWins)/(float32(e.games*trust)+e.raveGames) + e.bonus
}

// node is a position in the tree.
type node struct {
	mu sync.Mutex // guards the state, edges included, during a search
	state
}

// state is the part of a node that moves when the pool is compacted.
type state struct {
	edges    []edge // the moves not yet ruled out
	games    float32
	analysed bool
	outcome  proof.Outcome
	// The edge last chosen, and how many more games take it without a new choice.
	chosen, repeats int32
	// decisive is the move that wins if the outcome is Won. Otherwise it is the
	// refuted move that held out for the most games, or NoPoint.
	decisive board.Point
	heldOut  float32
}

// choose returns the index of the edge to try and how many of the games on offer,
// at least one, take it. It counts those games.
func (n *node) choose(offered int) (index, games int) {
	if n.repeats == 0 {
		n.chosen, n.repeats = int32(bestEdge(n.edges)), 1+min(int32(n.games)/gamesPerRepeat, maxRepeats)
	}
	taken := min(int32(offered), n.repeats)
	e := &n.edges[n.chosen]
	before := e.games
	n.repeats -= taken
	n.games += float32(taken)
	e.games += float32(taken)
	e.bonus *= float32(math.Sqrt(float64((before + 1) / (e.games + 1))))
	return int(n.chosen), int(taken)
}

// find returns the edge for p, or nil if that was ruled out. It looks at the index
// hint first.
func (n *node) find(p board.Point, hint int) *edge {
	if hint >= len(n.edges) || n.edges[hint].point != p {
		if hint = slices.IndexFunc(n.edges, func(e edge) bool { return e.point == p }); hint < 0 {
			return nil
		}
	}
	return &n.edges[hint]
}

// ruleOut removes the moves that need no more search. With none left, n is lost.
func (n *node) ruleOut(loses func(board.Point) bool) {
	n.edges = slices.DeleteFunc(n.edges, func(e edge) bool {
		out := loses(e.point)
		if out && e.games > n.heldOut {
			n.decisive, n.heldOut = e.point, e.games
		}
		return out
	})
	n.repeats = 0
	if len(n.edges) == 0 {
		n.outcome = proof.Lost
	}
}

// settle records a proven outcome, with the winning move if there is one.
func (n *node) settle(outcome proof.Outcome, move board.Point) {
	switch outcome {
	case proof.Won:
		n.outcome, n.decisive, n.edges = outcome, move, nil
	case proof.Lost:
		n.ruleOut(func(board.Point) bool { return true })
	}
}

// heeds reports whether a visit's playouts, of which there must be some, count for RAVE.
func (n *node) heeds(played lanes) bool {
	games := int32(n.games)
	return games <= busyGames || games/int32(laneCounts[played])%busyShare == 0
}
