package check

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"agon/game/austerity"
	"agon/hub"
	hubausterity "agon/hub/austerity"
	"agon/internal/wire"
	"agon/league/catalog"
	"agon/samples"
)

func austeritySituations(s catalog.Settings) ([]situation, error) {
	var err error
	game := func(cards string, tokens, points int64) hub.Referee {
		deck, deckErr := austerity.ReadDeck("deck", strings.NewReader(cards), true)
		err = cmp.Or(err, deckErr)
		return catalog.Bind(hubausterity.Play, hubausterity.Settings{
			Deck: deck, Tokens: tokens, Points: points, IdleRounds: 30, MoveTime: time.Duration(s.Clock),
		})
	}
	partner := austerityPartner(2)
	all := append(everyGame(2, game(samples.Cards, 7, 15), partner),
		situation{about: "empty piles", referee: game(samples.Cards, 1, 8), partner: partner, seat: 1,
			expect: "take a wild when three colours cannot be had"},
		situation{about: "a deck that runs out", referee: game("B:1:1,0,0,0\nY:0:0,0,0,0\nR:12:0,10,0,1", 7, 99), partner: partner,
			expect: "cope with fewer than 8 cards, and with numbers of two digits"},
		situation{about: "a game that ends before the first move", referee: game(samples.Cards, 7, 0), partner: partner, mustExit: true,
			expect: "accept eog at any moment, and exit with status 0"},
		situation{about: "the largest table, of 26 players", referee: game(samples.Cards, 40, 4), seats: austerity.MaxPlayers,
			partner: austerityPartner(austerity.MaxPlayers), seat: austerity.MaxPlayers - 1, expect: "follow players A to Z"},
	)
	return all, err
}

// austerityPartner buys the first card that it can, or else takes tokens.
func austerityPartner(players int) partner {
	return func(conn *wire.Conn, seat int) {
		table := austerity.NewTable(players)
		for line := range hear(conn) {
			if event, err := austerity.ParseEvent(line); err == nil {
				event.Apply(table)
			} else if line == austerity.DoWhat {
				say(conn, austerityMove(table, seat).String())
			}
		}
	}
}

func austerityMove(table *austerity.Table, seat int) austerity.Move {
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
