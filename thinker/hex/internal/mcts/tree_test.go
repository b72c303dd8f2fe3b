package mcts

import (
	"testing"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

var trained = policy.New(policy.Trained())

func once() bool { return true }

// rooted returns a tree whose root has one black stone on (x,y).
func rooted(options Options, x, y int) (*Tree, *board.Board) {
	tree, b := New(trained, options), board.Blank(options.Size)
	b.Play(b.At(x, y))
	tree.SetRoot(b)
	return tree, b
}

// checkNode fails unless every move below id is on an empty cell.
func checkNode(t *testing.T, tree *Tree, id nodeID, b *board.Board) {
	var next board.Board
	for _, e := range tree.pool.nodes[id].edges {
		if b.Colours[e.point] != board.Empty || e.wins > e.games || int(e.child) >= tree.pool.nodeCount {
			t.Fatalf("node %d has the edge %+v", id, e)
		}
		if e.child != rootID {
			next.CopyFrom(b)
			next.Play(e.point)
			checkNode(t, tree, e.child, &next)
		}
	}
}

func TestSubtreeIsKeptOnlyForItsOwnPosition(t *testing.T) {
	tree, b := rooted(Options{Size: 11, Threads: 1, Memory: 8 << 20}, 1, 1)
	tree.Search(5000, once)
	var line []board.Point
	tree.Walk(100, func(moves []board.Point, _ []Tried) {
		if len(moves) == 2 {
			line = moves
		}
	})
	b.Play(line[0])
	b.Play(line[1])
	tree.SetRoot(b)
	checkNode(t, tree, rootID, b)
	if games := tree.Standing().Games; games < 50 {
		t.Errorf("kept %d games", games)
	}

	other := board.Blank(11)
	for _, p := range []board.Point{b.At(0, 10), line[0], line[1]} {
		other.Play(p)
	}
	if tree.SetRoot(other); tree.Standing().Games != 0 {
		t.Error("kept the games of another position")
	}
}

func TestThreadsShareATreeThatOutgrowsItsMemory(t *testing.T) {
	const memory, threads, rounds, batch = 200_000, 3, 30, 100
	tree, b := rooted(Options{Size: 11, Threads: threads, Memory: memory}, 1, 1)
	for range rounds {
		tree.Search(batch, once)
		checkNode(t, tree, rootID, b)
	}
	tree.makeRoom()
	bytes := len(tree.pool.edges)*edgeBytes + len(tree.pool.nodes)*nodeBytes
	if games := tree.Standing().Games; games != threads*rounds*batch || bytes > memory || tree.pool.fullness() >= 0.9 {
		t.Errorf("%d games in %d bytes, %.2f full", games, bytes, tree.pool.fullness())
	}
}

func TestABatchCountsEachOfItsGames(t *testing.T) {
	for games := 1; games <= Lanes; games++ {
		tree, b := rooted(Options{Size: 7 + games, Threads: 1, Memory: 1 << 20, Seed: uint64(games)}, 1, 1)
		if games%2 == 0 {
			b.Play(b.At(2, 4))
			tree.SetRoot(b)
		}
		w := tree.workers[0]
		w.simulate(games)
		// count returns the games in which the mover got p, and won; any cell will do for NoPoint.
		count := func(p board.Point) (got, won float32) {
			for lane := range games {
				if full := &w.boards[lane]; p == board.NoPoint || full.Colours[p] == b.Turn {
					got++
					won += float32(1 ^ b.Turn ^ full.Winner(&w.chain))
				}
			}
			return got, won
		}
		var tried, wins float32
		for _, e := range tree.rootNode().edges {
			tried, wins = tried+e.games, wins+e.wins
			if got, won := count(e.point); e.raveGames != ravePrior+got || e.raveWins != ravePrior/2+won {
				t.Fatalf("%d games: %+v, want %v more RAVE games and %v more wins", games, e, got, won)
			}
		}
		if got, won := count(board.NoPoint); tried != got || wins != won {
			t.Errorf("counted %v wins in %v games, want %v in %v", wins, tried, won, got)
		}
	}
}

func TestSearchDoesNotAllocate(t *testing.T) {
	tree, _ := rooted(Options{Size: 11, Threads: 1, Memory: 8 << 20}, 1, 1)
	tree.Search(3000, once)
	if allocations := testing.AllocsPerRun(1000, func() { tree.workers[0].simulate(Lanes) }); allocations > 0 {
		t.Errorf("%v allocations a simulation", allocations)
	}
}

func TestProofsAgreeWithTheSolver(t *testing.T) {
	const size = 5
	solver := proof.NewSolver(trained)
	for i := range size * size {
		tree, b := rooted(Options{Size: size, Threads: 2, Memory: 1 << 20}, i%size, i/size)
		for tree.Standing().Outcome == proof.Unknown && tree.Standing().Games < 1_000_000 {
			tree.Search(100, once)
		}
		if want, _ := solver.Solve(b, func() bool { return false }); tree.Standing().Outcome != want {
			t.Errorf("cell %d: %+v, want outcome %v", i, tree.Standing(), want)
		}
	}
}
