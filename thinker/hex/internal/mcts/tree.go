// Package mcts is a Monte Carlo tree search for Hex, with RAVE, learned priors and
// proofs, in one tree of fixed memory that all threads share.
package mcts

import (
	"cmp"
	"slices"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/crew"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

// MaxGames is where a search must stop: a little further, the counts stop being exact.
const MaxGames = 15_000_000

// Options configure a Tree.
type Options struct {
	Size    int // the side of the largest board to be searched
	Threads int
	Memory  int // bytes; the tree takes more only if the root alone needs it
	Seed    uint64
	// ExpandAfter is how many games a move needs to get a node; 0 suits play.
	ExpandAfter float32
}

// Tree is a search. Its methods are for one goroutine, and SetRoot comes first.
type Tree struct {
	policy  *policy.Policy
	pool    *pool
	workers []*worker
	root    board.Board
	proving bool // whether nodes are analysed

	expandAfter float32
}

// New returns an empty tree. With one thread, equal seeds give equal searches.
func New(p *policy.Policy, options Options) *Tree {
	t := &Tree{policy: p, pool: newPool(options.Memory, options.Size*options.Size)}
	t.expandAfter = cmp.Or(options.ExpandAfter, expandAfter)
	for range options.Threads {
		t.workers = append(t.workers, &worker{tree: t})
	}
	t.Seed(options.Seed)
	return t
}

// Seed starts the playouts' random numbers afresh.
func (t *Tree) Seed(seed uint64) {
	for i, w := range t.workers {
		w.random = board.Random(seed + uint64(i)<<48)
	}
}

// SetRoot turns the search to b, which must have an empty cell. If b follows from
// the last root by up to two moves, what is known of it is kept.
func (t *Tree) SetRoot(b *board.Board) {
	if id, ok := t.locate(b); ok && t.proving {
		t.pool.compact(id, 0)
		t.root.CopyFrom(b)
	} else {
		t.Restart(b)
	}
	t.proving = true
	if root, w := t.rootNode(), t.workers[0]; !root.analysed {
		root.mu.Lock()
		w.analyse(root, b)
		root.mu.Unlock()
	}
}

// Resist starts afresh on a position that is lost. Until the next SetRoot the search
// proves nothing, so it tells losing moves apart. Where some moves escape the
// opponent's virtual connections, it tries only those.
func (t *Tree) Resist(b *board.Board) {
	t.Restart(b)
	if w := t.workers[0]; len(b.Vacant) <= proof.MaxVacant {
		if outcome, _ := w.analyser.Analyse(b); outcome == proof.Unknown {
			t.rootNode().ruleOut(w.ruledOut)
		}
	}
}

// Restart forgets everything and turns the search to b, without proofs.
func (t *Tree) Restart(b *board.Board) {
	t.root.CopyFrom(b)
	t.proving, t.pool.nodeCount, t.pool.edgeCount = false, 0, 0
	t.pool.add(b.Vacant, t.policy.AppendPriors(t.workers[0].priors[:0], b))
}

func (t *Tree) rootNode() *node { return &t.pool.nodes[rootID] }

// locate returns b's node, if the tree has one within two moves of its root.
func (t *Tree) locate(b *board.Board) (nodeID, bool) {
	moves, follows := b.MovesSince(&t.root, &t.workers[0].boards[0])
	if !follows {
		return rootID, false
	}
	id := rootID
	for _, p := range moves {
		e := t.pool.nodes[id].find(p, 0)
		if e == nil || e.child == rootID {
			return rootID, false
		}
		id = e.child
	}
	return id, true
}

// Search has every thread simulate so many games, again and again until enough
// returns true. The threads call enough at the same time.
func (t *Tree) Search(games int, enough func() bool) {
	t.makeRoom()
	crew.Repeat(t.workers, func(w *worker) {
		for left := games; left > 0; left -= Lanes {
			w.simulate(min(left, Lanes))
		}
	}, enough)
}

// makeRoom frees the least visited nodes of a pool that is nearly full.
func (t *Tree) makeRoom() {
	const nearlyFull, roomy = 0.9, 0.6
	if t.pool.fullness() < nearlyFull {
		return
	}
	for minGames := 4 * t.expandAfter; t.pool.fullness() > roomy && t.pool.nodeCount > 1; minGames *= 2 {
		t.pool.compact(rootID, minGames)
	}
}

// Settle records an outcome of the root that was proven elsewhere.
func (t *Tree) Settle(outcome proof.Outcome, move board.Point) { t.rootNode().settle(outcome, move) }

// Standing is how the search of the root stands.
type Standing struct {
	Outcome proof.Outcome
	// Best is the winning move, or else the one tried most. In a lost position it
	// is NoPoint if no move was ever tried.
	Best      board.Point
	BestGames int
	WinRate   float64 // of Best, while the outcome is Unknown
	Lead      int     // Best's games less those of the runner-up
	Moves     int     // how many are not ruled out
	Games     int
}

// Standing returns the root's standing.
func (t *Tree) Standing() Standing {
	root := t.rootNode()
	s := Standing{Outcome: root.outcome, Moves: len(root.edges), Games: int(root.games)}
	if root.outcome != proof.Unknown {
		s.Best, s.BestGames = root.decisive, int(root.heldOut)
		return s
	}
	best, second := root.edges[0], float32(0)
	for _, e := range root.edges[1:] {
		if e.games > best.games || e.games == best.games && e.value() > best.value() {
			best, e = e, best
		}
		second = max(second, e.games)
	}
	s.Best, s.BestGames, s.Lead = best.point, int(best.games), int(best.games-second)
	s.WinRate = float64((best.wins + 1) / (best.games + 2))
	return s
}

// Tried is a move and the games spent on it.
type Tried struct {
	Point board.Point
	Games float32
}

// Walk visits every unproven node that has had minGames, with the moves that lead
// there from the root and those tried in it. visit may keep both slices.
func (t *Tree) Walk(minGames float32, visit func(line []board.Point, tried []Tried)) {
	var walk func(n *node, line []board.Point)
	walk = func(n *node, line []board.Point) {
		var tried []Tried
		for _, e := range n.edges {
			if e.games > 0 {
				tried = append(tried, Tried{e.point, e.games})
			}
			if e.games >= minGames && e.child != rootID {
				walk(&t.pool.nodes[e.child], append(slices.Clip(line), e.point))
			}
		}
		if len(tried) > 0 {
			visit(line, tried)
		}
	}
	walk(t.rootNode(), nil)
}
