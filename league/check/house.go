package check

import (
	"agon/league/arena"
	"agon/league/catalog"
)

// enterHouse enters the house bots of a course's own game. It goes by their
// paths, since a file in the working folder would win over a name.
func enterHouse(here *arena.Arena, game catalog.Game) (bots []arena.Bot, err error) {
	for _, house := range game.House {
		if house.Path == "" {
			continue
		}
		bot, _, err := here.Enter(game, house.Path)
		if err != nil {
			return nil, err
		}
		bot.Name, bot.House = house.Name, true
		bots = append(bots, bot)
	}
	return bots, nil
}
