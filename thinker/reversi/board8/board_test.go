package board8

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	rules "agon/game/reversi"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// anyBoard draws boards that no game need reach, with long runs among them.
func anyBoard(t *rapid.T) Board {
	scatter := func() Set { return Set(rapid.Uint64().Draw(t, "set") * 0x9e3779b97f4a7c15) }
	rival := scatter()
	for range rapid.IntRange(0, 2).Draw(t, "density") {
		rival |= scatter()
	}
	return Board{scatter() &^ rival, rival}
}

func TestKernelsAgreeWithThePortablePath(t *testing.T) {
	eachKernel(t, func(name string) {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for range 20 {
				checkKernels(t, anyBoard(t))
				checkLastMoves(t, anyBoard(t))
			}
		}))
	})
}

func checkKernels(t *rapid.T, b Board) {
	legal := movesPortable(b.Own, b.Rival)
	if got := b.Moves(); got != legal {
		t.Fatalf("%x has moves %x, want %x", b, got, legal)
	}
	var children Children
	b.Expand(legal, &children)
	for i, rest := 0, b.Empty(); rest != 0; rest = rest.Rest() {
		move := rest.First()
		want := flipsPortable(b.Own, b.Rival, move)
		if got := b.Flips(move); got != want || (want != 0) != (legal&move.Set() != 0) {
			t.Fatalf("%d on %x turns %x, want %x", move, b, got, want)
		}
		if want == 0 {
			continue
		}
		child := b.After(move, want)
		if children.Move[i] != move || children.Board(i) != child || children.Replies[i] != movesPortable(child.Own, child.Rival) {
			t.Fatalf("child %d of %x is wrong", i, b)
		}
		i++
	}
}

func checkLastMoves(t *rapid.T, b Board) {
	var first, later Set
	for i, s := range rapid.SliceOfN(rapid.Uint8(), 1, len(Gains{})).Draw(t, "squares") {
		if i%2 == 0 {
			later |= Square(s).Set()
		} else {
			first |= Square(s).Set()
		}
	}
	first &^= later
	b = Board{b.Own &^ (first | later), b.Rival &^ (first | later)}
	var got, want Gains
	count := gainsPortable(b.Own, b.Rival, first, later, &want)
	if b.Gains(first, later, &got) != count || !slices.Equal(got[:count], want[:count]) || count != (b.Moves()&(first|later)).Count() {
		t.Fatalf("%x gains %x, want %x", b, got, want[:count])
	}
	last := later.First()
	if got, want := LastFlips(b.Own, last), flipsPortable(b.Own, ^b.Own&^last.Set(), last).Count(); got != want {
		t.Fatalf("%d turns %d for %x, want %d", last, got, b.Own, want)
	}
}

func TestGamesFollowTheRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var stable [2]Set
		for p := rules.Start(Size, rules.Black); !p.Over(); {
			b, mover := Of(&p), p.ToMove
			if stable[mover]&^b.Own != 0 || stable[mover.Opponent()]&^b.Rival != 0 {
				t.Fatalf("a stable disc has turned on\n%v", p)
			}
			stable[mover.Opponent()] |= b.Stable()
			var legal []Square
			for rest := b.Moves(); rest != 0; rest = rest.Rest() {
				legal = append(legal, rest.First())
			}
			if !slices.EqualFunc(legal, p.Moves(), func(a Square, b rules.Square) bool { return a.OnBoard() == b }) {
				t.Fatalf("moves %v on\n%v", legal, p)
			}
			move := rapid.SampledFrom(legal).Draw(t, "move")
			err := p.Play(move.OnBoard())
			if b = b.Play(move); p.ToMove == mover {
				b = b.Pass()
			}
			if err != nil || b != Of(&p) {
				t.Fatalf("%v turned the wrong discs (%v) for\n%v", move.OnBoard(), err, p)
			}
		}
	})
}

func TestStableDiscs(t *testing.T) {
	for b, want := range map[Board]Set{
		{Rival: 0x0307 | 1<<27}:     0x0307, // a staircase from A1, and a loose disc
		{Own: 0x81, Rival: 0x7e}:    0x7e,   // a full edge
		{Own: 0x01, Rival: 0x7e}:    0,
		{Own: ^inner, Rival: inner}: inner,
	} {
		if got := b.Stable(); got != want {
			t.Errorf("%x: stable %x, want %x", b, got, want)
		}
	}
}

func TestEmptySquaresGoToTheWinner(t *testing.T) {
	for b, want := range map[Board]int{{7, 8}: 62, {8, 7}: -62, {1, 2}: 0, {1, 0}: 64} {
		if got := b.Lead(); got != want {
			t.Errorf("%x: lead %d, want %d", b, got, want)
		}
	}
}

// perft counts the lines of a given length. A pass is a ply.
func perft(b Board, legal Set, stack []Children) (lines int) {
	switch {
	case len(stack) == 0:
		return max(1, legal.Count())
	case legal == 0:
		return perft(b.Pass(), b.Pass().Moves(), stack[1:])
	}
	c := &stack[0]
	b.Expand(legal, c)
	for i := range legal.Count() {
		lines += perft(c.Board(i), c.Replies[i], stack[1:])
	}
	return lines
}

// BenchmarkPerft reports how fast each set of kernels counts the games of 11 plies.
func BenchmarkPerft(b *testing.B) {
	const plies, lines = 11, 212_258_800
	position := rules.Start(Size, rules.Black)
	start := Of(&position)
	eachKernel(b, func(name string) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if got := perft(start, start.Moves(), make([]Children, plies-1)); got != lines {
					b.Fatalf("%d lines, want %d", got, lines)
				}
			}
			b.ReportMetric(float64(b.N)*lines/b.Elapsed().Seconds(), "lines/s")
		})
	})
}
