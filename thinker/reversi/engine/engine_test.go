package engine

import (
	"testing"

	"pgregory.net/rapid"

	rules "agon/game/reversi"
	"agon/internal/testkit"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/pattern"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// newEngine has a table so small that findings push each other out.
func newEngine(threads int) *Engine {
	return New(Options{Threads: threads, TableBytes: 1 << 16})
}

// withEmpties returns the board that a seeded random game reaches.
func withEmpties(empties int, seed uint64) board8.Board {
	p := rules.Start(board8.Size, rules.Black)
	for _, move := range rules.Opening(board8.Size, rules.Black, 60-empties, seed) {
		_ = p.Play(move) // an opening is legal
	}
	return board8.Of(&p)
}

// perfect is alpha-beta to the game's end, and nothing more.
func perfect(b board8.Board, alpha, beta score) score {
	moves := b.Moves()
	if moves == 0 && b.Pass().Moves() == 0 {
		return pattern.Final(b)
	} else if moves == 0 {
		return -perfect(b.Pass(), -beta, -alpha)
	}
	for ; moves != 0 && alpha < beta; moves = moves.Rest() {
		alpha = max(alpha, -perfect(b.Play(moves.First()), -beta, -alpha))
	}
	return alpha
}

func checkPerfect(t *rapid.T, e *Engine, b board8.Board) {
	r, want := e.Search(b, Control{}), perfect(b, -infinity, infinity)
	if !r.Exact || r.Score != want || (r.Move == board8.NoSquare) != (b.Moves() == 0) {
		t.Fatalf("%x: %+v, want the score %d", b, r, want)
	}
	if r.Move != board8.NoSquare && (b.Flips(r.Move) == 0 || -perfect(b.Play(r.Move), -want-1, -want+1) != want) {
		t.Fatalf("%x: %v does not reach %d", b, r.Move.OnBoard(), want)
	}
}

func TestSolvesGames(t *testing.T) {
	t.Parallel()
	e := newEngine(1)
	rapid.Check(t, func(t *rapid.T) {
		checkPerfect(t, e, withEmpties(rapid.IntRange(1, 13).Draw(t, "empties"), rapid.Uint64().Draw(t, "seed")))
	})
}

// These boards are rich in passes, wipe-outs and games that end early.
func TestSolvesBoardsThatNoGameReaches(t *testing.T) {
	t.Parallel()
	e := newEngine(1)
	rapid.Check(t, func(t *rapid.T) {
		filled := ^board8.Set(0)
		for _, s := range rapid.SliceOfN(rapid.Uint8(), 0, 12).Draw(t, "empty") {
			filled &^= board8.Square(s).Set()
		}
		own := board8.Set(rapid.Uint64().Draw(t, "own"))
		b := board8.Board{Own: filled & own, Rival: filled &^ own}
		checkPerfect(t, e, b)
		checkPerfect(t, e, b.Pass())
	})
}

func TestThreadsAgreeWithOne(t *testing.T) {
	t.Parallel()
	alone, together := newEngine(1), newEngine(3)
	for seed := range uint64(10) {
		b := withEmpties(18, seed)
		r, want := together.Search(b, Control{}), alone.Search(b, Control{}).Score
		if after := -alone.Search(b.Play(r.Move), Control{}).Score; !r.Exact || r.Score != want || after != want {
			t.Errorf("%x: %+v, which leads to %d; want %d", b, r, after, want)
		}
	}
}

func TestAnInterruptedSearchSpoilsNothing(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		e, b := newEngine(1+int(seed%2)), withEmpties(17, seed)
		for budget := int64(0); budget < 50_000; budget += 7000 {
			last := board8.NoSquare
			r := e.Search(b, Control{
				Expired:  func(nodes int64) bool { return nodes >= budget },
				Improved: func(move board8.Square) { last = move },
			})
			if r.Move != last || r.Move == board8.NoSquare || b.Moves()&r.Move.Set() == 0 {
				t.Fatalf("%x after %d nodes: %+v, and %d was published", b, budget, r, last)
			}
		}
		if got, want := e.Search(b, Control{}).Score, newEngine(1).Search(b, Control{}).Score; got != want {
			t.Errorf("%x scores %d, want %d", b, got, want)
		}
	}
}

func TestOddQuadrants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		empty, want := board8.Set(rapid.Uint64().Draw(t, "empty")), board8.Set(0)
		for rest := empty; rest != 0; rest = rest.Rest() {
			want ^= firstQuadrant << (rest.First() & 0b100100)
		}
		if got := oddQuadrants(empty); got != want {
			t.Fatalf("%x, want %x", got, want)
		}
	})
}

// BenchmarkMidgame reports the speed of the search with 40 empty squares.
func BenchmarkMidgame(b *testing.B) {
	e, nodes := New(Options{TableBytes: 32 << 20}), int64(0)
	for b.Loop() {
		for seed := range uint64(10) {
			nodes += e.Search(withEmpties(40, seed), Control{Expired: func(nodes int64) bool { return nodes >= 2_000_000 }}).Nodes
		}
	}
	b.ReportMetric(float64(nodes)/b.Elapsed().Seconds(), "nodes/s")
}
