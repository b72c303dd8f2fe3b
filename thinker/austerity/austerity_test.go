package austerity

import (
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game"
	rules "agon/game/austerity"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestChoices(t *testing.T) {
	for _, c := range []struct {
		name     string
		strategy Strategy
		events   string // the player is A of three
		want     string
	}{
		{"shenzi: points first", Shenzi, "newcardB:1:0,0,0,0 newcardB:2:1,0,0,0 wildA", "purchase1:0,0,0,0,1"},
		{"shenzi: cheapest after discounts", Shenzi, "newcardP:0:0,0,0,0 purchasedA:0:0,0,0,0,0 newcardB:1:1,0,0,0 newcardB:1:0,1,0,0 wildA", "purchase0:0,0,0,0,0"},
		{"shenzi: newest", Shenzi, "newcardB:1:0,0,0,0 newcardR:1:0,0,0,0", "purchase1:0,0,0,0,0"},
		{"banzai: wilds count as tokens", Banzai, "tokens7 wildA wildA wildA", "wild"},
		{"banzai: buys when it cannot take", Banzai, "tokens0 newcardB:0:1,0,0,0 newcardB:1:0,0,0,0 wildA", "purchase1:0,0,0,0,0"},
		{"banzai: most wilds", Banzai, "tookA:1,1,1,0 wildA newcardB:5:1,0,0,0 newcardB:1:0,0,0,1", "purchase1:0,0,0,0,1"},
		{"ed: next opponent before age", Ed, "newcardB:1:1,0,0,0 newcardB:1:0,0,0,1 tookB:0,1,1,1 tookC:1,1,1,0 wildA", "purchase1:0,0,0,0,1"},
		{"ed: lacking colours first", Ed, "tokens7 newcardB:0:1,1,0,0 tookB:1,1,1,0", "take1,1,1,0"},
	} {
		table := rules.NewTable(3)
		for line := range strings.FieldsSeq(c.events) {
			event, err := rules.ParseEvent(line)
			if err != nil || event.Apply(table) != nil {
				t.Fatalf("%s: bad event %s", c.name, line)
			}
		}
		if got := c.strategy(rules.Position{Table: table}).String(); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}

var anyCard = rapid.StringMatching(`[PBYR]:[0-3]:[0-4],[0-4],[0-4],[0-4]`)

// In any game the strategies move legally, no token is made or lost, and the
// record replays to the same table.
func TestGames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		players := rapid.SliceOfN(rapid.SampledFrom([]Strategy{Shenzi, Banzai, Ed}), 2, 5).Draw(t, "players")
		deck, err := rules.ReadDeck("deck", strings.NewReader(strings.Join(rapid.SliceOfN(anyCard, 1, 30).Draw(t, "deck"), "\n")), true)
		if err != nil {
			t.Fatal(err)
		}
		record := rules.Record{Rules: rules.Rules{
			Players: len(players), Tokens: rapid.Int64Range(0, 7).Draw(t, "tokens"), Points: rapid.Int64Range(0, 15).Draw(t, "points"), IdleRounds: 20,
		}}
		g, events := rules.Deal(record.Rules, deck)
		for record.Note(events); !g.Over(); record.Note(events) {
			position, err := rules.DecodePosition(rules.Position{Table: g.Table, Me: g.Turn()}.AppendTo(nil))
			if err == nil {
				events, err = g.Play(players[g.Turn()](position))
			}
			if err != nil {
				t.Fatal(err)
			}
			total := g.Table.Piles.Total()
			for _, player := range g.Table.Players {
				total += player.Purse.Tokens.Total()
			}
			if total != 4*record.Rules.Tokens {
				t.Fatalf("%d tokens in play:\n%v", total, g.Table)
			}
		}
		if len(g.Table.Market) > 0 && len(record.Moves)%len(players) != 0 {
			t.Fatal("the game ended in mid-round")
		}
		stored, _ := json.Marshal(record)
		var last string
		if err := rules.Replay(stored, func(s game.Step) bool { last = s.Position.String(); return true }); err != nil || last != g.Table.String() {
			t.Fatalf("replay: %v\n%s", err, last)
		}
	})
}
