package austerity

import (
	"encoding/json"
	"strings"
	"testing"

	"agon/game"
)

func FuzzReplay(f *testing.F) {
	deck, _ := ReadDeck("deck", strings.NewReader("B:1:1,0,0,0\nR:1:0,1,0,1"), true)
	record := Record{Rules: Rules{Players: 2, Tokens: 3, Points: 9}}
	g, events := Deal(record.Rules, deck)
	record.Note(events)
	for _, text := range []string{"take1,1,1,0", "wild", "purchase0:1,0,0,0,0", "take0,1,1,1"} {
		move, _ := ParseMove(text)
		events, err := g.Play(move)
		if err != nil {
			f.Fatal(err)
		}
		record.Note(events)
	}
	whole, _ := json.Marshal(record)
	if err := Replay(whole, func(game.Step) bool { return true }); err != nil {
		f.Fatal(err)
	}
	f.Add(whole)
	f.Add([]byte(`{"rules":{"players":2,"tokens":-1,"points":1},"cards":[null],"moves":[null]}`))
	f.Fuzz(func(t *testing.T, record []byte) {
		Replay(record, func(step game.Step) bool {
			table := step.Position.(*Table)
			if step.Note == "" || len(table.Market) > MarketSize || table.String() == "" {
				t.Errorf("step %q on\n%v", step.Note, table)
			}
			for _, player := range table.Players {
				if player.Points < 0 || player.Purse.Wilds < 0 {
					t.Errorf("after %q a player has %+v", step.Note, player)
				}
			}
			return true
		})
	})
}
