package hex

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"agon/game/hex"
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
	"agon/thinker/hex/internal/network"
	"agon/thinker/hex/internal/proof"
)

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

// testEngine is an engine whose clock moves a millisecond each time that it is
// read, so that no load can change a search.
type testEngine struct{ *engine }

// A kind is a way to make an engine.
type kind func(mcts.Options) *engine

// withEachKind runs a test with the playouts, and with the network where it can be used.
func withEachKind(t *testing.T, test func(*testing.T, kind)) {
	t.Run("playouts", func(t *testing.T) { test(t, newEngine) })
	t.Run("network", func(t *testing.T) { test(t, newStrongestEngine) })
}

func (k kind) newTestEngine(size, threads int) testEngine {
	e := k(mcts.Options{Size: size, Threads: threads, Memory: 4 * mib, Seed: 1})
	var ticks atomic.Int64
	e.now = func() time.Time { return time.UnixMilli(ticks.Add(1)) }
	return testEngine{e}
}

// looks is an effort: how often an engine reads its clock, as it does after each
// batch of games.
type looks int64

const (
	unlimited looks = 3_600_000
	brief     looks = 60_000
)

// think returns the engine's move, and how much of the limit it used.
func (e testEngine) think(position *hex.Position, limit looks) (hex.Move, looks) {
	began := e.now()
	move := e.choose(position, began.Add(time.Duration(limit)*time.Millisecond), func(hex.Move) {})
	return move, looks(e.now().Sub(began).Milliseconds())
}

// wins reports whether the player to move wins, with no more swaps.
func (e testEngine) wins(position *hex.Position) bool {
	if _, over := position.Winner(); over {
		return false
	}
	outcome, _ := e.solver.Solve(board.New(position), func() bool { return false })
	return outcome == proof.Won
}

func TestWinsAtOnceOrBlocks(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		threat := after(t, emptyBoard(t, 3), hex.Place(0, 0), hex.Place(0, 1), hex.Place(1, 0))
		both := after(t, threat, hex.Place(1, 1))
		for _, position := range []*hex.Position{threat, both} {
			if got, _ := k.newTestEngine(3, 1).think(position, 0); got != hex.Place(2, 0) {
				t.Errorf("played %v on\n%v", got.Cell, position)
			}
		}
	})
}

func TestKeepsWonPositionsWonAndNeedsNoClockForProofs(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		e := k.newTestEngine(5, 2)
		for i := range 25 {
			position := after(t, emptyBoard(t, 5), hex.Place(i%5, i/5))
			for over := false; !over; _, over = position.Winner() {
				move, used := e.think(position, unlimited)
				next := after(t, position, move)
				if !move.Swap && e.wins(position) && e.wins(next) || used > brief {
					t.Fatalf("played %v after %v on\n%v", move.Cell, used, position)
				}
				position = next
			}
		}
	})
}

func TestStopsWhenTheBestMoveCannotBeOvertaken(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		const limit = 1000
		intruded := after(t, emptyBoard(t, 11), hex.Place(4, 5), hex.Place(5, 7), hex.Place(6, 4), hex.Place(5, 4))
		move, used := k.newTestEngine(11, 1).think(intruded, limit)
		if used >= limit {
			t.Errorf("took %v over %v", used, move.Cell)
		}
		if again, usedAgain := k.newTestEngine(11, 1).think(intruded, limit); again != move || usedAgain != used {
			t.Errorf("the same effort gave %v after %v, then %v after %v", move.Cell, used, again.Cell, usedAgain)
		}
	})
}

func TestLostPositionIsStillContested(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		// Black's three stones reach both edges by bridges. A stone on the first or last
		// row would leave Black nothing to answer.
		lost := after(t, emptyBoard(t, 7),
			hex.Place(1, 4), hex.Place(0, 0), hex.Place(3, 3), hex.Place(6, 6), hex.Place(5, 2))
		e := k.newTestEngine(7, 1)
		move, used := e.think(lost, unlimited)
		if e.wins(lost) || used > brief || move.Cell.Y == 0 || move.Cell.Y == 6 {
			t.Errorf("played %v after %v", move.Cell, used)
		}
	})
}

func TestBeatsRandomPlayOnBoardsOfEveryKind(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		random := rand.New(rand.NewPCG(1, 1))
		for _, size := range []int{2, 7, 11, 13, 19} {
			e, position := k.newTestEngine(size, 1), emptyBoard(t, size)
			for over := false; !over; _, over = position.Winner() {
				b := board.New(position)
				move := b.Move(b.Vacant[random.IntN(len(b.Vacant))])
				if position.Turn() == hex.White {
					move, _ = e.think(position, 50)
				}
				position = after(t, position, move)
			}
			if winner, _ := position.Winner(); winner != hex.White {
				t.Errorf("lost\n%v", position)
			}
		}
	})
}

func TestMovesOnHugeBoardsWithNoTimeOrMemory(t *testing.T) {
	withEachKind(t, func(t *testing.T, k kind) {
		for _, size := range []int{64, 65, hex.MaxSize} {
			position := after(t, emptyBoard(t, size), hex.Place(0, 0))
			e := k(mcts.Options{Size: size, Threads: 2})
			after(t, position, e.choose(position, time.Time{}, nil))
		}
	})
}

func TestTheNetworkBeatsThePlayouts(t *testing.T) {
	if !network.Fast() {
		t.Skip("this processor has no kernels for the network")
	}
	const games = 10
	wins := 0
	for game := range games {
		// A look at the clock follows one verdict of the network, or 16 playouts, which cost about the same.
		engines := map[bool]testEngine{true: kind(newStrongestEngine).newTestEngine(11, 1), false: kind(newEngine).newTestEngine(11, 1)}
		position, side := after(t, emptyBoard(t, 11), hex.Place(0, 1+game/2), hex.Move{Swap: true}), hex.Player(game%2)
		for over := false; !over; _, over = position.Winner() {
			move, _ := engines[position.Turn() == side].think(position, 100)
			position = after(t, position, move)
		}
		if winner, _ := position.Winner(); winner == side {
			wins++
		}
	}
	if wins < games-2 {
		t.Errorf("the network won %d of %d games", wins, games)
	}
}
