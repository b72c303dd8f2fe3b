package austerity

import (
	"cmp"
	"slices"
	"strings"

	"agon/game/austerity"
	"agon/hub"
	hubausterity "agon/hub/austerity"
	"agon/internal/wire"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
	"agon/samples"
)

func situations(s setup.Settings, deal gamedef.Deal) ([]gamedef.Situation, error) {
	ordinary, err := refereeSettings(s, deal)
	ordinary.IdleRounds = 30
	game := func(cards string, tokens, points int64) hub.Referee {
		deck, deckErr := austerity.ReadDeck("deck", strings.NewReader(cards), true)
		err = cmp.Or(err, deckErr)
		special := ordinary
		special.Deck, special.Tokens, special.Points = deck, tokens, points
		return gamedef.Bind(hubausterity.Play, special)
	}
	partner := newPartner(2)
	all := append(gamedef.CommonSituations(2, gamedef.Bind(hubausterity.Play, ordinary), partner),
		gamedef.Situation{About: "empty piles", Referee: game(samples.Cards, 1, 8), Partner: partner, Seat: 1,
			Overrides: []string{"tokens"}, Expect: "take a wild when three colours cannot be had"},
		gamedef.Situation{About: "a deck that runs out", Referee: game("B:1:1,0,0,0\nY:0:0,0,0,0\nR:12:0,10,0,1", 7, 99), Partner: partner,
			Overrides: []string{"deck"}, Expect: "cope with fewer than 8 cards, and with numbers of two digits"},
		gamedef.Situation{About: "a game that ends before the first move", Referee: game(samples.Cards, 7, 0), Partner: partner, MustExit: true,
			Overrides: []string{"points"}, Expect: "accept eog at any moment, and exit with status 0"},
		gamedef.Situation{About: "the largest table, of 26 players", Referee: game(samples.Cards, 40, 4), Seats: austerity.MaxPlayers,
			Partner: newPartner(austerity.MaxPlayers), Seat: austerity.MaxPlayers - 1, Expect: "follow players A to Z"},
	)
	return all, err
}

// newPartner buys the first card that it can, or else takes tokens.
func newPartner(players int) gamedef.Partner {
	return func(conn *wire.Conn, seat int) {
		table := austerity.NewTable(players)
		for line := range gamedef.Hear(conn) {
			if event, err := austerity.ParseEvent(line); err == nil {
				event.Apply(table)
			} else if line == austerity.DoWhat {
				gamedef.Say(conn, chooseMove(table, seat).String())
			}
		}
	}
}

func chooseMove(table *austerity.Table, seat int) austerity.Move {
	for place, card := range table.Market {
		if payment, affordable := table.Players[seat].Payment(card); affordable {
			return austerity.Move{Action: austerity.Purchase, Card: place, Purse: payment}
		}
	}
	if slices.Min(table.Piles[:3]) > 0 {
		return austerity.Move{Action: austerity.TakeTokens, Purse: austerity.Purse{Tokens: austerity.Tokens{1, 1, 1, 0}}}
	}
	return austerity.Move{Action: austerity.TakeWild}
}
