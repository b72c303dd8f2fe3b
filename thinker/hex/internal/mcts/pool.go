package mcts

import (
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"agon/thinker/hex/internal/board"
)

const (
	edgeBytes = int(unsafe.Sizeof(edge{}))
	nodeBytes = int(unsafe.Sizeof(node{}) + unsafe.Sizeof(rootID))
	// edgesPerNode is the fewest that a node is expected to have on average.
	edgesPerNode = 16
)

// pool is all the tree's memory, and is never reallocated. A node comes after its
// parent, and its edges after those of every earlier node.
type pool struct {
	nodes []node
	edges []edge
	moved []nodeID // scratch for compact

	mu                   sync.Mutex // guards the counts while threads search
	nodeCount, edgeCount int
}

// newPool returns a pool of about so many bytes, with room for at least minEdges.
func newPool(bytes, minEdges int) *pool {
	edges := max(bytes/(edgeBytes+nodeBytes/edgesPerNode+1), minEdges)
	nodes := edges/edgesPerNode + 1
	p := &pool{nodes: make([]node, nodes), edges: make([]edge, edges), moved: make([]nodeID, nodes)}
	adviseHugePages(p.edges)
	return p
}

// adviseHugePages spares a growing tree most of its page faults, if the kernel agrees.
// Finding a huge page can stall, so the part that hurried searches use has none.
func adviseHugePages(edges []edge) {
	const hurriedBytes = 8 << 20
	memory := unsafe.Slice((*byte)(unsafe.Pointer(&edges[0])), len(edges)*edgeBytes)
	if len(memory) > hurriedBytes {
		unix.Madvise(memory[hurriedBytes:], unix.MADV_HUGEPAGE)
	}
}

// add returns a new node with a move for each point, or rootID if there is no room.
func (p *pool) add(points []board.Point, priors []float32) nodeID {
	id, ok := p.take(len(points))
	if ok {
		edges := p.nodes[id].edges
		for i, point := range points {
			edges[i] = edge{point: point, raveGames: ravePrior, raveWins: ravePrior / 2, bonus: priorWeight * priors[i]}
		}
	}
	return id
}

// take returns a new node with so many edges, which the caller must fill in. It
// reports false if there is no room.
func (p *pool) take(edges int) (nodeID, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.nodeCount == len(p.nodes) || p.edgeCount+edges > len(p.edges) {
		return rootID, false
	}
	p.nodes[p.nodeCount].state = state{edges: p.edges[p.edgeCount:][:edges], decisive: board.NoPoint}
	p.nodeCount++
	p.edgeCount += edges
	return nodeID(p.nodeCount - 1), true
}

// fullness returns the share of the pool that is in use.
func (p *pool) fullness() float64 {
	return max(float64(p.nodeCount)/float64(len(p.nodes)), float64(p.edgeCount)/float64(len(p.edges)))
}

// compact makes root the first node, and frees all but those below it that have
// had minGames. No thread may be searching.
func (p *pool) compact(root nodeID, minGames float32) {
	const dropped, kept = 0, -1
	moved := p.moved[:p.nodeCount]
	clear(moved)
	moved[root] = kept
	p.nodeCount, p.edgeCount = 0, 0
	for id := range moved {
		if moved[id] == dropped {
			continue
		}
		n := &p.nodes[id]
		edges := p.edges[p.edgeCount:][:len(n.edges)]
		copy(edges, n.edges)
		for i := range edges {
			if e := &edges[i]; e.child != rootID && e.games >= minGames {
				moved[e.child] = kept
			}
		}
		to := &p.nodes[p.nodeCount]
		to.state = n.state
		to.edges = edges
		moved[id] = nodeID(p.nodeCount)
		p.nodeCount++
		p.edgeCount += len(edges)
	}
	// The old root either stays first or is dropped, so "no child" maps to itself.
	for i := range p.edges[:p.edgeCount] {
		p.edges[i].child = moved[p.edges[i].child]
	}
}
