package wide

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	rules "agon/game/reversi"
	"agon/thinker/reversi/internal/gametest"
)

// perft counts the lines of a given length. A pass is a ply, and a finished game a line.
func (g *geometry) perft(b board, depth int) int {
	moves := g.moves(b)
	switch {
	case depth == 1:
		return max(1, moves.count())
	case moves.none():
		return g.perft(b.pass(), depth-1)
	}
	total := 0
	for move := range moves.squares {
		total += g.perft(g.play(b, move), depth-1)
	}
	return total
}

func TestPerft(t *testing.T) {
	check := func(size rules.Size, counts ...int) {
		start := rules.Start(size, rules.Black)
		for depth := 1; depth <= len(counts); depth++ {
			if got := newGeometry(size).perft(boardOf(&start), depth); got != counts[depth-1] {
				t.Errorf("perft(%d) on size %d = %d, want %d", depth, size, got, counts[depth-1])
			}
		}
	}
	check(8, 4, 12, 56, 244, 1396, 8200, 55092, 390216, 3005288)
	check(6, 4, 12, 56, 244, 1364, 7604, 47740, 308716)
}

func TestBitboardsAgreeWithTheRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom(allSizes).Draw(t, "size")
		g := newGeometry(size)
		for p := rules.Start(size, rules.Black); !p.Over(); {
			b, mover := boardOf(&p), p.ToMove
			var moves []rules.Square
			for move := range g.moves(b).squares {
				moves = append(moves, move.onBoard())
			}
			if !slices.Equal(moves, p.Moves()) {
				t.Fatalf("moves %v, want %v, on\n%v", moves, p.Moves(), p)
			}
			move := rapid.SampledFrom(moves).Draw(t, "move")
			gametest.MustPlay(t, &p, move)
			if b = g.play(b, squareOf(move)); p.ToMove == mover {
				b = b.pass()
			}
			if b != boardOf(&p) {
				t.Fatalf("%v turned the wrong discs for\n%v", move, p)
			}
		}
	})
}
