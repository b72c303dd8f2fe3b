package hex

import (
	"testing"

	"agon/game/hex"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/internal/ladder"
)

func ask(t testing.TB, think thinker.Func, position *hex.Position) hex.Move {
	reply, err := think(thinker.Request{Position: position.Encode(), Publish: func([]byte) {}})
	if err != nil {
		t.Fatal(err)
	}
	message, _ := (*hex.Packet)(reply).Message()
	return message.(hex.Move)
}

func levels(size int) ladder.Ladder {
	return ladder.Ladder{Top: hex.TopLevel, Seats: 2, Play: func(t testing.TB, _ uint64, seat int, challenger, rival level.Player) (float64, string) {
		position := emptyBoard(t, size)
		thinkers := map[bool]thinker.Func{true: atLevel(challenger, size), false: atLevel(rival, size)}
		for {
			position = after(t, position, ask(t, thinkers[position.Turn() == hex.Player(seat)], position))
			if winner, over := position.Winner(); over {
				return ladder.Share(1, 2*(int(winner)^seat)), string(position.Encode())
			}
		}
	}}
}

func TestLevels(t *testing.T) {
	levels(9).Check(t, 3, 0x13cb0ae0, 0x2d1cc59e, 0xd07fd820, 0x24be9d9d, 0x7e861027)
}

func TestNewThinkerPlaysALevelAsTheOldOneWould(t *testing.T) {
	for _, size := range []int{1, 2, 7} {
		player, position := level.Player{Level: 4, Seed: 1}, emptyBoard(t, size)
		old := atLevel(player, size)
		for over := false; !over; _, over = position.Winner() {
			move := ask(t, old, position)
			if fresh := ask(t, atLevel(player, size), position); fresh != move {
				t.Fatalf("%v, then %v, on\n%v", move, fresh, position)
			}
			position = after(t, position, move)
		}
	}
}

func BenchmarkLevels(b *testing.B) { levels(11).Measure(b, 50, 0.7) }
