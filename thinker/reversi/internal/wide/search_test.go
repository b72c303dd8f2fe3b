package wide

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	rules "agon/game/reversi"
	"agon/internal/testkit"
	"agon/thinker/reversi/internal/gametest"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var allSizes = []rules.Size{6, 8, 10, 12, 14, 16}

// choose searches with a budget of nodes in place of a clock, so that the
// machine's load cannot change the move.
func choose(p *rules.Position, nodes int) (best rules.Square) {
	polls := 0
	s := newSearch(p.Size(), func() bool {
		polls++
		return polls*pollInterval >= nodes
	})
	s.deepen(boardOf(p), func(move square) { best = move.onBoard() })
	return best
}

// minimax returns Black's final lead under perfect play, from the rules alone.
func minimax(t rapid.TB, p rules.Position) int {
	var leads []int
	for _, move := range p.Moves() {
		next := p
		gametest.MustPlay(t, &next, move)
		leads = append(leads, minimax(t, next))
	}
	switch {
	case leads == nil:
		return p.Count(rules.Black) - p.Count(rules.White)
	case p.ToMove == rules.Black:
		return slices.Max(leads)
	}
	return slices.Min(leads)
}

func TestEndgameIsExact(t *testing.T) {
	t.Parallel()
	engines := map[rules.Size]*Engine{6: New(6), 8: New(8), 10: New(10)}
	rapid.Check(t, func(t *rapid.T) {
		size, empties := rapid.SampledFrom(allSizes[:3]).Draw(t, "size"), rapid.IntRange(1, 7).Draw(t, "empties")
		p := gametest.After(t, size, int(size*size)-4-empties, rapid.Uint64().Draw(t, "seed"))
		want := minimax(t, p)
		for _, move := range []rules.Square{choose(&p, 1<<30), searchFor(engines[size], &p, 1<<30)} {
			next := p
			gametest.MustPlay(t, &next, move)
			if got := minimax(t, next); got != want {
				t.Fatalf("%v for %v leads to %+d, but perfect play to %+d, on\n%v", move, p.ToMove, got, want, p)
			}
		}
	})
}

func TestEvaluationIsTheSameForBothSides(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom(allSizes).Draw(t, "size")
		p := gametest.After(t, size, rapid.IntRange(0, 60).Draw(t, "plies"), rapid.Uint64().Draw(t, "seed"))
		e, b := newEvaluator(size), boardOf(&p)
		if own, rival := e.evaluate(b), e.evaluate(b.pass()); own != -rival || max(own, rival) >= won {
			t.Fatalf("%d for one side and %d for the other, on\n%v", own, rival, p)
		}
	})
}

// againstRandom plays one game and returns its verdict.
func againstRandom(t rapid.TB, size rules.Size, side rules.Color, nodes int, seed uint64) rules.Verdict {
	random := rand.New(rand.NewPCG(seed, 0))
	p := rules.Start(size, rules.White)
	for !p.Over() {
		if moves := p.Moves(); p.ToMove == side {
			gametest.MustPlay(t, &p, choose(&p, nodes))
		} else {
			gametest.MustPlay(t, &p, moves[random.IntN(len(moves))])
		}
	}
	return p.Leader()
}

func TestBeatsRandomPlay(t *testing.T) {
	t.Parallel()
	for _, size := range allSizes {
		for seed := range uint64(2 * (1 + 200/(size*size))) {
			side := rules.Color(seed % 2)
			if verdict := againstRandom(t, size, side, 3000, seed); verdict != rules.Verdict(side) {
				t.Errorf("size %d, seed %d, as %v: %v", size, seed, side, verdict)
			}
		}
	}
}

// BenchmarkSearch reports the speed of the search in the middle of an 8×8 game.
func BenchmarkSearch(b *testing.B) {
	const nodes = 5_000_000
	p := gametest.After(b, rules.DefaultSize, 20, 1)
	for b.Loop() {
		choose(&p, nodes)
	}
	b.ReportMetric(float64(b.N)*nodes/b.Elapsed().Seconds(), "nodes/s")
}
