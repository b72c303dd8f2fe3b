package gamedef

import (
	"fmt"
	"path/filepath"
	"strings"

	"agon/internal/level"
	"agon/internal/text"
)

// FindHouse returns the house bot that an argument names, as NAME or as
// NAME@LEVEL. It fails if there is such a bot, but no such level.
func (g Game) FindHouse(argument string) (bot HouseBot, found bool, err error) {
	for _, bot := range g.House {
		if bot.Name == argument || bot.Path != "" && filepath.Base(bot.Path) == argument {
			return bot, true, nil
		}
	}
	name, number, _ := strings.Cut(argument, "@")
	for _, bot := range g.House {
		if bot.Name != name {
			continue
		}
		if bot.Top == 0 {
			return bot, true, fmt.Errorf("%s has no levels", name)
		}
		chosen, err := level.Parse(number, bot.Top)
		if err != nil {
			return bot, true, fmt.Errorf("%s is %w", text.Excerpt(number), err)
		}
		if bot.Program == "" {
			bot.Program = name
		}
		bot.Name, bot.Level = fmt.Sprint(name, "@", chosen), &chosen
		return bot, true, nil
	}
	return HouseBot{}, false, nil
}

// HouseNames lists the house bots for a hint, with their ranges of levels.
func (g Game) HouseNames() string {
	var names []string
	for _, bot := range g.House {
		if names = append(names, bot.Name); bot.Top > 0 {
			names = append(names, fmt.Sprintf("%s@0 to @%d", bot.Name, bot.Top))
		}
	}
	return strings.Join(names, ", ")
}
