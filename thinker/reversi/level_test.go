package reversi

import (
	"testing"

	rules "agon/game/reversi"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/internal/ladder"
	"agon/thinker/reversi/internal/gametest"
)

func levels(size rules.Size) ladder.Ladder {
	return ladder.Ladder{Top: rules.TopLevel, Seats: 2, Play: func(t testing.TB, _ uint64, seat int, challenger, rival level.Player) (float64, string) {
		side, p, moves := rules.Color(seat), rules.Start(size, rules.Black), ""
		thinkers := map[rules.Color]thinker.Func{side: atLevel(challenger), side.Opponent(): atLevel(rival)}
		for !p.Over() {
			encoded, _ := p.MarshalBinary()
			reply, err := thinkers[p.ToMove](thinker.Request{Position: encoded, Publish: func([]byte) {}})
			if err != nil {
				t.Fatal(err)
			}
			move, _ := rules.ParseSquare(string(reply))
			gametest.MustPlay(t, &p, move)
			moves += string(reply)
		}
		return ladder.Share(p.Count(side), p.Count(side.Opponent())), moves
	}}
}

func TestLevels(t *testing.T) {
	levels(8).Check(t, 2, 0x2ad508ff, 0x4e6611e8, 0xb37c27ba, 0x1ac11df4, 0x65e09621)
}

func TestLevelsPlayOnOtherBoards(t *testing.T) {
	for size, upper := range map[rules.Size]level.Level{6: 4, 10: 3, rules.MaxSize: 1} {
		if share, _ := levels(size).Step(t, upper, 1); share < 0.5 {
			t.Errorf("on %d×%[1]d, level %d takes %v from the one below", size, upper, share)
		}
	}
}

func BenchmarkLevels(b *testing.B) { levels(8).Measure(b, 100, 0.7) }
