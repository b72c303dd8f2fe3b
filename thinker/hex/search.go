package hex

import (
	"sync"
	"time"

	"agon/game/hex"
)

const (
	// roundTime is how long the threads search between two reports of the best move.
	roundTime = 20 * time.Millisecond

	// A search ends early once its best move has been played settledGames times
	// and has won, or lost, all but a share of settledDoubt.
	settledGames = 10_000
	settledDoubt = 0.005

	// It also ends when that move has maxGames, far below what a tally holds.
	maxGames = 1 << 24
)

// engine searches with one tree for each thread, and adds up their roots.
type engine struct{ trees []*tree }

// newEngine returns an engine whose trees take about memory bytes in all, and at
// least what the first moves on a board of the given size need.
func newEngine(size, threads, memory int, seed uint64) *engine {
	nodes := max(memory/nodeBytes/threads, 1+size*size)
	e := &engine{}
	for i := range threads {
		e.trees = append(e.trees, newTree(nodes, seed+uint64(i)))
	}
	return e
}

// choose returns its move by the deadline, for a position that is not over. It
// reports the best move so far as it goes.
func (e *engine) choose(position *hex.Position, deadline time.Time, report func(hex.Move)) hex.Move {
	if move, known := openingMove(position); known {
		return move
	}
	root := newBoard(position)
	if p := forcedPoint(root); p != noPoint {
		return root.move(p)
	}
	for _, t := range e.trees {
		t.reset(root)
	}
	for {
		e.searchFor(min(roundTime, time.Until(deadline)))
		best, results := e.best()
		if settled(results) || !time.Now().Before(deadline) {
			return root.move(best)
		}
		report(root.move(best))
	}
}

// forcedPoint returns the cell that wins at once or else stops the opponent from
// doing so, or noPoint.
func forcedPoint(b *board) point {
	if p := b.winningPoint(b.turn); p != noPoint {
		return p
	}
	return b.winningPoint(b.turn.opponent())
}

// searchFor lets every tree simulate for the given time, and at least once.
func (e *engine) searchFor(span time.Duration) {
	end := time.Now().Add(span)
	var threads sync.WaitGroup
	for _, t := range e.trees {
		threads.Go(func() {
			for t.simulate(); time.Now().Before(end); {
				t.simulate()
			}
		})
	}
	threads.Wait()
}

// best returns the move that the trees have tried most, and its results.
func (e *engine) best() (best point, results tally) {
	for i, p := range e.trees[0].root.vacant {
		var sum tally
		for _, t := range e.trees {
			own := t.children(&t.pool[0])[i].own
			sum.games += own.games
			sum.wins += own.wins
		}
		if sum.games > results.games || sum.games == results.games && sum.wins > results.wins {
			best, results = p, sum
		}
	}
	return best, results
}

func settled(results tally) bool {
	doubt := min(results.rate(), 1-results.rate())
	return results.games >= settledGames && doubt <= settledDoubt || results.games >= maxGames
}
