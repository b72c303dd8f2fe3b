// Package austerity defines Austerity for tournaments.
package austerity

import (
	"bytes"
	"time"

	"agon/game/austerity"
	"agon/hub"
	hubausterity "agon/hub/austerity"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/league/internal/canvas"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
	"agon/samples"
)

// Name is the game's name.
const Name setup.Name = "austerity"

// idleRounds ends a game in which nobody has bought a card for so long.
const idleRounds = 1000

// Game is the definition.
var Game = gamedef.Define(gamedef.Game{
	Name: Name, Title: "Austerity", Seats: 2, Pipes: true,
	House: []gamedef.HouseBot{
		{Name: "shenzi"}, {Name: "banzai"}, {Name: "ed", Program: "austerity-ed"}, {Name: "austerity-ed"},
		{Name: "scar", Top: austerity.TopLevel},
	},
	Params: []gamedef.Param{
		gamedef.File("deck", "the deck, shuffled for each deal (default: ours)", loadDeck),
		gamedef.Count("tokens", 7, "the size of each pile"),
		gamedef.Count("points", 15, "the score that ends a game"),
	},
	Defaults: setup.Settings{Clock: settings.Duration(5 * time.Second), Launch: setup.Launch{Args: "{seats} {seat}"}},
	Referee:  referee,
	Replay:   austerity.Replay,
	Draw:     func() canvas.Painter { return canvas.For(draw) },
	Checks:   gamedef.Checks{Situations: situations, ExitZero: true},
})

func loadDeck(path string) (map[string][]byte, error) {
	data, err := austerity.DeckFormat.Load(path)
	if err != nil {
		return nil, err
	}
	if _, err := austerity.ReadDeck(path, bytes.NewReader(data), false); err != nil {
		return nil, hint.With(err, "the format is in austerity-deck(5)")
	}
	return map[string][]byte{"deck": data}, nil
}

func referee(s setup.Settings, deal gamedef.Deal) (hub.Referee, error) {
	game, err := refereeSettings(s, deal)
	game.Deck = game.Deck.Shuffled(deal.Seed)
	return gamedef.Bind(hubausterity.Play, game), err
}

// refereeSettings leaves the deck in the order of its file.
func refereeSettings(s setup.Settings, deal gamedef.Deal) (hubausterity.Settings, error) {
	file, err := []byte(samples.Cards), error(nil)
	if s.Deck != "" {
		if file, err = deal.Read(s.Deck); err != nil {
			return hubausterity.Settings{}, err
		}
	}
	deck, err := austerity.ReadDeck("deck", bytes.NewReader(file), false)
	return hubausterity.Settings{
		Deck: deck, Tokens: int64(s.Tokens), Points: int64(s.Points), IdleRounds: idleRounds, MoveTime: time.Duration(s.Clock),
	}, err
}
