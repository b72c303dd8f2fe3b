package catalog

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"time"

	"agon/game/austerity"
	"agon/game/csrobots"
	"agon/game/hex"
	"agon/game/reversi"
	"agon/hub"
	hubausterity "agon/hub/austerity"
	hubcsrobots "agon/hub/csrobots"
	hubdice "agon/hub/dice"
	hubhex "agon/hub/hex"
	hubreversi "agon/hub/reversi"
	"agon/samples"
)

// Bind makes a referee of a game's Play function and its settings.
func Bind[S any](play func(context.Context, []hub.Seat, S) (hub.Result, error), settings S) hub.Referee {
	return func(ctx context.Context, seats []hub.Seat) (hub.Result, error) { return play(ctx, seats, settings) }
}

func austerityReferee(s Settings, deal Deal) (hub.Referee, error) {
	const idleRounds = 1000
	file, err := []byte(samples.Cards), error(nil)
	if s.Deck != "" {
		if file, err = deal.Read(s.Deck); err != nil {
			return nil, err
		}
	}
	deck, err := austerity.ReadDeck("deck", bytes.NewReader(file), false)
	return Bind(hubausterity.Play, hubausterity.Settings{
		Deck: deck.Shuffled(deal.Seed), Tokens: int64(s.Tokens), Points: int64(s.Points),
		IdleRounds: idleRounds, MoveTime: time.Duration(s.Clock),
	}), err
}

func reversiReferee(s Settings, deal Deal) (hub.Referee, error) {
	game := hubreversi.Settings{
		Size: reversi.Size(s.Size), Protocol: reversi.Protocol(s.Protocol),
		MoveTime: time.Duration(s.Clock), Pace: time.Duration(s.Pace),
	}
	if err := cmp.Or(game.Size.Check(), game.Check()); err != nil {
		return nil, err
	}
	return Bind(hubreversi.Play, game.WithOpening(int(s.Opening), deal.Seed)), nil
}

// HexSettings returns what the Hex referee is given. Unless threads are set,
// it announces the course's 4, which leaves a runtime room for its own.
func HexSettings(s Settings) hubhex.Settings {
	return hubhex.Settings{
		Size:      int(s.Size),
		Seconds:   uint32(time.Duration(s.Clock) / time.Second),
		Threads:   cmp.Or(uint32(s.Threads), hubhex.Defaults().Threads),
		MemoryMiB: cmp.Or(uint32(s.Memory), DefaultMemory),
	}
}

func hexReferee(s Settings, _ Deal) (hub.Referee, error) {
	game := HexSettings(s)
	if time.Duration(game.Seconds)*time.Second != time.Duration(s.Clock) {
		return nil, fmt.Errorf("a Hex clock is whole seconds for the whole game, not %v", s.Clock)
	}
	return Bind(hubhex.Play, game), hex.CheckSize(game.Size)
}

func diceReferee(s Settings, deal Deal) (hub.Referee, error) {
	return Bind(hubdice.Play, hubdice.Settings{Seed: deal.Seed, MoveTime: time.Duration(s.Clock)}), nil
}

func csrobotsReferee(s Settings, deal Deal) (hub.Referee, error) {
	scenario, err := csrobotsScenario(s, deal)
	if err == nil && len(scenario.Robots()) < 2 {
		err = fmt.Errorf("a game has 2 robots, and the map's items have %d", len(scenario.Robots()))
	}
	return Bind(hubcsrobots.Play, hubcsrobots.Settings{Scenario: scenario, MoveTime: time.Duration(s.Clock)}), err
}

func csrobotsScenario(s Settings, deal Deal) (*csrobots.Scenario, error) {
	if s.Map == "" {
		return csrobots.Generate(csrobots.Recipe{Seed: deal.Seed, Side: int(s.Size)})
	}
	board, err := deal.Read(s.Map)
	if err != nil {
		return nil, err
	}
	items, err := deal.Read(s.Items)
	if err != nil {
		return nil, err
	}
	return csrobots.ParseScenario("map", board, items)
}
