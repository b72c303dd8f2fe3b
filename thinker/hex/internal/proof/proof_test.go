package proof

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
)

func never() bool { return false }

func after(b *board.Board, p board.Point) *board.Board {
	next := &board.Board{}
	next.CopyFrom(b)
	next.Play(p)
	return next
}

// oracle knows the outcome of a position by trying every way to fill it.
type oracle map[string]Outcome

func (o oracle) outcome(b *board.Board) Outcome {
	if len(b.Vacant) == 0 {
		if b.Winner(nil) == b.Turn {
			return Won
		}
		return Lost
	}
	key := make([]byte, len(b.Colours))
	for i, c := range b.Colours {
		key[i] = byte(c)
	}
	if o[string(key)] == Unknown {
		o[string(key)] = Lost
		for _, p := range b.Vacant {
			if o.outcome(after(b, p)) == Lost {
				o[string(key)] = Won
				break
			}
		}
	}
	return o[string(key)]
}

// undecided returns a random position with about so many empty cells, in which
// nobody has won.
func undecided(size, vacant int, seed uint64) *board.Board {
	random := rand.New(rand.NewPCG(seed, 0))
	b := board.Blank(size)
	for tries := 0; len(b.Vacant) > vacant && tries < 500; tries++ {
		if next := after(b, b.Vacant[random.IntN(len(b.Vacant))]); next.WinningPoint(b.Turn) == board.NoPoint {
			b = next
		} else if tries%50 == 49 {
			b = board.Blank(size)
		}
	}
	return b
}

func TestAgreesWithBruteForce(t *testing.T) {
	solver := NewSolver(policy.New(policy.Trained()))
	var analyser Analyser
	rapid.Check(t, func(t *rapid.T) {
		b := undecided(rapid.IntRange(2, 5).Draw(t, "size"), 10, rapid.Uint64().Draw(t, "seed"))
		if len(b.Vacant) > 10 {
			t.Skip("no such position was found")
		}
		exact := oracle{}
		want := exact.outcome(b)
		wins := func(p board.Point) bool { return exact.outcome(after(b, p)) == Lost }
		if got, move := solver.Solve(b, never); got != want || got == Won && !wins(move) {
			t.Fatalf("solved as %v by %v, want %v", got, move, want)
		}
		if move := analyser.Finish(b); move != board.NoPoint && !wins(move) {
			t.Fatalf("finishing by %v loses", move)
		}
		if got, move := analyser.Analyse(b); got != Unknown && got != want || got == Won && !wins(move) {
			t.Fatalf("analysed as %v by %v, want %v", got, move, want)
		}
	})
}

// Brute force cannot reach these, but a position is won just if some move leaves
// a lost one, and a false connection or a false pruning would break that.
func TestSolverAgreesWithItselfOneMoveOn(t *testing.T) {
	solver := NewSolver(policy.New(policy.Trained()))
	rapid.Check(t, func(t *rapid.T) {
		b := undecided(rapid.IntRange(5, 7).Draw(t, "size"), 26, rapid.Uint64().Draw(t, "seed"))
		if len(b.Vacant) > 26 {
			t.Skip("no such position was found")
		}
		outcome, move := solver.Solve(b, never)
		for _, p := range b.Vacant {
			if outcome == Won && p != move {
				continue
			}
			if next, _ := solver.Solve(after(b, p), never); next == outcome {
				t.Fatalf("the outcome is %v both before and after %v", outcome, p)
			}
		}
	})
}

func TestNumberingDoesNotMatter(t *testing.T) {
	solver := NewSolver(policy.New(policy.Trained()))
	for seed := range uint64(40) {
		b := undecided(11, 45, seed)
		if len(b.Vacant) > 45 {
			continue
		}
		want, _ := solver.Solve(b, never)
		clear(solver.known)
		solver.analyser.cells.number(board.Blank(11))
		if got := solver.solve(b, stones{}, 0).outcome; got != want {
			t.Errorf("seed %d: outcome %v over both words, and %v in one", seed, got, want)
		}
	}
}

func TestCentreStoneReachesBothEdgesByTemplates(t *testing.T) {
	var analyser Analyser
	for size, want := range map[int]Outcome{3: Lost, 5: Lost, 11: Unknown} {
		b := board.Blank(size)
		b.Play(b.At(size/2, size/2))
		if got, _ := analyser.Analyse(b); got != want {
			t.Errorf("size %d: outcome %v, want %v", size, got, want)
		}
	}
}

func TestMustPlayAgainstAThreat(t *testing.T) {
	// Black's row lacks only the middle cell, and White is still far from the bottom.
	b := board.Blank(11)
	for _, x := range []int{0, 1, 2, 3, 4, 6, 7, 8, 9, 10} {
		b.Put(b.At(x, 2), board.Black)
	}
	for _, cell := range [][2]int{{5, 1}, {6, 1}, {4, 3}, {5, 3}} {
		b.Put(b.At(cell[0], cell[1]), board.White)
	}
	b.Turn = board.White
	var analyser Analyser
	if outcome, _ := analyser.Analyse(b); outcome != Unknown || !analyser.MustConsider(b.At(5, 2)) || analyser.moves.size() != 1 {
		t.Errorf("outcome %v with %d moves left", outcome, analyser.moves.size())
	}
}

func TestSolverGivesUp(t *testing.T) {
	positions := 0
	outcome, _ := NewSolver(policy.New(policy.Trained())).Solve(board.Blank(11), func() bool {
		positions++
		return positions > 20
	})
	if outcome != Unknown || positions != 21 {
		t.Errorf("outcome %v after %d positions", outcome, positions)
	}
}
