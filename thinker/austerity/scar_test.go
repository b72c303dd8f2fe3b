package austerity

import (
	"fmt"
	"strings"
	"testing"

	rules "agon/game/austerity"
	"agon/internal/level"
	"agon/samples"
	"agon/thinker/internal/ladder"
)

// playSample plays a deal of the sample deck, and shows each position to visit.
func playSample(t testing.TB, deal uint64, players []Strategy, visit func(rules.Position, rules.Move)) *rules.Table {
	deck, err := rules.ReadDeck("cards", strings.NewReader(samples.Cards), true)
	if err != nil {
		t.Fatal(err)
	}
	g, _ := rules.Deal(rules.Rules{Players: len(players), Tokens: 7, Points: 15, IdleRounds: 1000}, deck.Shuffled(deal))
	for !g.Over() {
		p := rules.Position{Table: g.Table, Me: g.Turn()}
		move := players[p.Me](p)
		visit(p, move)
		if _, err := g.Play(move); err != nil {
			t.Fatalf("%v: %v, on\n%v", move, err, g.Table)
		}
	}
	return g.Table
}

var levels = ladder.Ladder{Top: rules.TopLevel, Seats: 2, Play: func(t testing.TB, deal uint64, seat int, challenger, rival level.Player) (float64, string) {
	players := []Strategy{atLevel(rival), atLevel(rival)}
	players[seat] = atLevel(challenger)
	var moves strings.Builder
	end := playSample(t, deal, players, func(_ rules.Position, move rules.Move) { fmt.Fprintln(&moves, move) })
	return ladder.Share(end.Players[seat].Points, end.Players[1-seat].Points), moves.String()
}}

func TestLevels(t *testing.T) { levels.Check(t, 10, 0x2418d8cc, 0x923667f1) }

func BenchmarkLevels(b *testing.B) { levels.Measure(b, 500, 0.8) }

func TestScarPlaysLegallyAtAnyTableAndItsPlayoutsAreShenzis(t *testing.T) {
	for _, seats := range []int{3, 7, rules.MaxPlayers} {
		var players []Strategy
		for seat := range seats {
			players = append(players, atLevel(level.Player{Level: level.Level(seat % (rules.TopLevel + 1))}))
		}
		playSample(t, 1, players, func(p rules.Position, _ rules.Move) {
			if got, want := (&playout{table: *p.Table}).greedy(p.Me), Shenzi(p); got != want {
				t.Fatalf("a playout plays %v and shenzi %v, on\n%v", got, want, p.Table)
			}
		})
	}
}
