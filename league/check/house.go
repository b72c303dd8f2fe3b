package check

import (
	"agon/league/arena"
	"agon/league/catalog"
)

// enterHouse enters the house bots of a course's own game.
func enterHouse(here *arena.Arena, game catalog.Game) (bots []arena.Bot, err error) {
	for _, house := range game.House {
		if house.Path == "" {
			continue
		}
		bot, _, err := here.EnterHouse(game, house)
		if err != nil {
			return nil, err
		}
		bots = append(bots, bot)
	}
	return bots, nil
}
