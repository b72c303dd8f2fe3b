package hex

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"agon/game/hex"
)

var swap = hex.Move{Swap: true}

// after returns a copy of the position with more moves played.
func after(t testing.TB, position *hex.Position, moves ...hex.Move) *hex.Position {
	t.Helper()
	position = position.Clone()
	for _, move := range moves {
		if err := position.Play(move); err != nil {
			t.Fatal(err)
		}
	}
	return position
}

func emptyBoard(t testing.TB, size int) *hex.Position {
	t.Helper()
	position, err := hex.NewPosition(size)
	if err != nil {
		t.Fatal(err)
	}
	return position
}

// searched returns the best move after a fixed effort, which no load can change.
func searched(e *engine, position *hex.Position, simulations int) hex.Move {
	root := newBoard(position)
	for _, t := range e.trees {
		t.reset(root)
		for range simulations {
			t.simulate()
		}
	}
	best, _ := e.best()
	return root.move(best)
}

// solver says whether the player to move wins a tiny board, with no more swaps.
type solver map[string]bool

func (s solver) wins(b *board) bool {
	key := []byte{byte(b.turn)}
	for _, c := range b.points {
		key = append(key, byte(c))
	}
	wins, known := s[string(key)]
	if !known {
		wins = b.winningPoint(b.turn) != noPoint || s.hasWinningMove(b)
		s[string(key)] = wins
	}
	return wins
}

func (s solver) hasWinningMove(b *board) bool {
	// Trying the short diagonal first makes the proof far smaller.
	offDiagonal := func(p point) int {
		cell := b.move(p).Cell
		x, y := int(cell.X), int(cell.Y)
		return 4*(x+y+1-b.size)*(x+y+1-b.size) + (x-y)*(x-y)
	}
	moves := slices.SortedFunc(slices.Values(b.vacant), func(p, q point) int { return offDiagonal(p) - offDiagonal(q) })
	if threat := b.winningPoint(b.turn.opponent()); threat != noPoint {
		moves = []point{threat}
	}
	var next board
	for _, p := range moves {
		next.copyFrom(b)
		next.play(p)
		if !s.wins(&next) {
			return true
		}
	}
	return false
}

func TestSwapDecisionIsPerfectOnSolvedBoards(t *testing.T) {
	exact := solver{}
	for size := 2; size <= 4; size++ {
		for i := range size * size {
			first := hex.Place(i%size, i/size)
			position := after(t, emptyBoard(t, size), first)
			byStaying := exact.wins(newBoard(position))
			bySwapping := !exact.wins(newBoard(after(t, position, swap)))
			if byStaying != bySwapping && shouldSwap(size, first.Cell) != bySwapping {
				t.Errorf("size %d, %v: swapping wins: %v", size, first.Cell, bySwapping)
			}
		}
	}
}

func TestFirstStoneWinsSwappedOrNot(t *testing.T) {
	position := after(t, emptyBoard(t, 3), firstStone(3))
	if exact := (solver{}); exact.wins(newBoard(position)) || !exact.wins(newBoard(after(t, position, swap))) {
		t.Errorf("White has a win after\n%v", position)
	}
	for size := 1; size <= hex.MaxSize; size++ {
		after(t, emptyBoard(t, size), firstStone(size))
	}
}

func TestSwapOnTheUsualBoard(t *testing.T) {
	for cell, want := range map[hex.Cell]bool{
		{X: 5, Y: 5}: true, {X: 2, Y: 7}: true, {X: 10, Y: 0}: true,
		{X: 0, Y: 0}: false, {X: 0, Y: 5}: false, {X: 5, Y: 10}: false,
	} {
		position := after(t, emptyBoard(t, 11), hex.Move{Cell: cell})
		if move := newEngine(11, 1, 0, 1).choose(position, time.Time{}, nil); move.Swap != want {
			t.Errorf("the answer to %v is %+v", cell, move)
		}
	}
}

func TestBridgeReplies(t *testing.T) {
	for name, test := range map[string]struct {
		moves []hex.Move
		reply hex.Move
	}{
		"between stones":  {[]hex.Move{hex.Place(2, 2), hex.Place(6, 6), hex.Place(3, 3), hex.Place(3, 2)}, hex.Place(2, 3)},
		"to Black's edge": {[]hex.Move{hex.Place(1, 3), hex.Place(0, 3)}, hex.Place(0, 4)},
		"to White's edge": {[]hex.Move{hex.Place(1, 1), hex.Place(3, 5), hex.Place(2, 6)}, hex.Place(3, 6)},
	} {
		b := newBoard(after(t, emptyBoard(t, 7), test.moves...))
		for first := range b.ring {
			if got := b.move(b.bridgeReply(first)); got != test.reply {
				t.Errorf("%s: reply %v, want %v", name, got.Cell, test.reply.Cell)
			}
		}
	}
}

func TestWinsAtOnceOrBlocks(t *testing.T) {
	threat := after(t, emptyBoard(t, 3), hex.Place(0, 0), hex.Place(0, 1), hex.Place(1, 0))
	both := after(t, threat, hex.Place(1, 1))
	for _, position := range []*hex.Position{threat, both} {
		if got := newEngine(3, 1, 0, 1).choose(position, time.Time{}, nil); got != hex.Place(2, 0) {
			t.Errorf("played %v on\n%v", got.Cell, position)
		}
	}
}

func TestBoardAgreesWithTheRules(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		position := emptyBoard(t, rapid.IntRange(1, 9).Draw(rt, "size"))
		b := newBoard(position)
		for {
			p, winning := rapid.SampledFrom(b.vacant).Draw(rt, "point"), b.winningPoint(b.turn)
			if winning != noPoint {
				if _, over := after(t, position, b.move(winning)).Winner(); !over {
					rt.Fatalf("%v does not win on\n%v", b.move(winning).Cell, position)
				}
			}
			position = after(t, position, b.move(p))
			b.play(p)
			if winner, over := position.Winner(); over {
				b.playOut(rand.New(rand.NewPCG(1, 1)))
				if winning == noPoint || b.winner(&chain{}) != colour(winner) {
					rt.Fatalf("the win was missed on\n%v", position)
				}
				return
			}
		}
	})
}

func TestSearchKeepsWonPositionsWon(t *testing.T) {
	exact, e := solver{}, newEngine(4, 2, 1<<20, 1)
	for i := range 16 {
		position := after(t, emptyBoard(t, 4), hex.Place(i%4, i/4))
		if !exact.wins(newBoard(position)) {
			continue
		}
		if move := searched(e, position, 5000); exact.wins(newBoard(after(t, position, move))) {
			t.Errorf("%v throws away\n%v", move.Cell, position)
		}
	}
}

func TestFullPoolStopsGrowing(t *testing.T) {
	const memory = 500 * nodeBytes
	e := newEngine(11, 1, memory, 1)
	position := emptyBoard(t, 11)
	after(t, position, searched(e, position, 2000))
	if pool := e.trees[0].pool; cap(pool)*nodeBytes != memory || pool[0].own.games != 2000 {
		t.Errorf("room for %d nodes after %d games", cap(pool), pool[0].own.games)
	}
}

func BenchmarkSimulations(b *testing.B) {
	const simulations = 200_000
	e := newEngine(11, 1, 64<<20, 1)
	for b.Loop() {
		searched(e, emptyBoard(b, 11), simulations)
	}
	b.ReportMetric(float64(simulations*b.N)/b.Elapsed().Seconds(), "simulations/s")
}
