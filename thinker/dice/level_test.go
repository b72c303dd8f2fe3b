package dice

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"agon/game/dice"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/internal/ladder"
)

var levels = ladder.Ladder{Top: dice.TopLevel, Seats: dice.Players, Play: func(t testing.TB, deal uint64, seat int, challenger, rival level.Player) (float64, string) {
	thinkers := map[bool]thinker.Func{}
	for challenges, player := range map[bool]level.Player{true: challenger, false: rival} {
		think, err := atLevel(player)
		if err != nil {
			t.Fatal(err)
		}
		thinkers[challenges] = think
	}
	var p dice.Position
	var moves []dice.Move
	for random := rand.New(rand.NewPCG(deal, 0)); !p.Over(); {
		mover := p.Mover()
		view := dice.View{Own: p.Saved(mover), Next: p.Saved(mover.Next()), Previous: p.Saved(mover.Previous()), Unsaved: p.Unsaved()}
		reply, err := thinkers[int(mover) == seat](thinker.Request{Position: view.Encode()})
		var move dice.Move
		if dice.Verb(reply) == dice.Roll {
			move = dice.Throwing(dice.Throw{uint8(1 + random.IntN(dice.Faces)), uint8(1 + random.IntN(dice.Faces))})
		}
		if err != nil || p.Play(move) != nil {
			t.Fatalf("%s, %v, on\n%v", reply, err, p)
		}
		moves = append(moves, move)
	}
	if winner, won := p.Winner(); won && int(winner) == seat {
		return 1, fmt.Sprint(moves)
	}
	return 0, fmt.Sprint(moves)
}}

func TestLevels(t *testing.T) { levels.Check(t, 50, 0xe5143fa5, 0x8f51c1d2) }

// An even share of a game for three is a third.
func BenchmarkLevels(b *testing.B) { levels.Measure(b, 1000, 0.45) }
