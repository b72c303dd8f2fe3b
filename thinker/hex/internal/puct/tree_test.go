package puct

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/board/boardtest"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

func newTree(t *testing.T, threads, memory int, analyseAfter int32) *Tree {
	if !network.Fast() {
		t.Skip("this processor has no kernels for the network")
	}
	return New(network.New(network.Trained()), Options{threads, memory, 1000, Tuning{1.2, 0.4, 1.2, 0.2, 1, analyseAfter, true}})
}

func simulate(tree *Tree, times int64) {
	var done atomic.Int64
	tree.Search(func() bool { return done.Add(1) >= times })
}

func TestProofsAgreeWithTheSolver(t *testing.T) {
	random, solver := rand.New(rand.NewPCG(1, 0)), proof.NewSolver(policy.New(policy.Trained()))
	solve := func(b *board.Board) proof.Outcome {
		outcome, _ := solver.Solve(b, func() bool { return false })
		return outcome
	}
	for i := range 30 {
		tree, b := newTree(t, 1+i%3, math.MaxInt, 1+int32(i%4)), boardtest.Scattered(6, 2+i%5, random)
		tree.SetRoot(b)
		for range 1000 {
			if tree.root.outcome == proof.Unknown {
				simulate(tree, 100)
			}
		}
		outcome, move, _ := tree.Outcome()
		if want := solve(b); outcome != want {
			t.Fatalf("position %d: %v, want %v", i, outcome, want)
		}
		if outcome == proof.Won {
			if b.Play(move); solve(b) != proof.Lost {
				t.Fatalf("position %d: the move does not win", i)
			}
		}
	}
}

func TestAFullTreeDropsNodesAndKeepsEveryMove(t *testing.T) {
	const memory, round = 200_000, 50
	tree, b := newTree(t, 2, memory, 4), board.Blank(9)
	b.Play(b.At(0, 2))
	tree.SetRoot(b)
	open, _ := tree.Choices()
	for range 30 {
		if simulate(tree, round); tree.root.prune(0) > memory+(round+2)*1000 {
			t.Fatalf("the tree has %d bytes", tree.root.prune(0))
		}
	}
	if choices, _ := tree.Choices(); len(choices) != len(open) || tree.root.busy != 0 {
		t.Errorf("%d moves of %d are left, and %d threads", len(choices), len(open), tree.root.busy)
	}
}

func TestTheNextRootKeepsItsVisits(t *testing.T) {
	tree, b := newTree(t, 1, math.MaxInt, 4), board.Blank(9)
	b.Play(b.At(0, 2))
	tree.SetRoot(b)
	simulate(tree, 300)
	reply := tree.root.children[0].children[0]
	b.Play(tree.root.children[0].point)
	b.Play(reply.point)
	if tree.SetRoot(b); tree.root != reply {
		t.Error("the search starts afresh")
	}
	if tree.SetRoot(board.Blank(9)); tree.root.visits != 1 {
		t.Errorf("another game starts with %d visits", tree.root.visits)
	}
}
