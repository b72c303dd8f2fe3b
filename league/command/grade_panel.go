package command

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"agon/internal/hint"
	"agon/internal/textfile"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/grade"
	"agon/league/internal/team"
)

// formPanel adds the rubric's opponents to the request, after the students. It
// returns the opponent's name for each line, and a blank card for each student.
func (o *gradeOptions) formPanel(r *league.Request, rubric grade.Rubric, rubricFile string) (names []string, cards []grade.Card, _ error) {
	type identity struct{ origin, name string }
	students, entered, taken := len(r.Bots), map[identity]string{}, nameSet{}
	r.Opponents = map[string]int{}
	for _, line := range rubric.Lines {
		bot, err := enterOpponent(o.here, r.Game, line.Bot, filepath.Dir(rubricFile))
		if err != nil {
			return nil, nil, &textfile.Error{Name: rubricFile, Line: line.At, Err: err}
		}
		key := identity{bot.Origin, bot.Name}
		if entered[key] == "" {
			bot.Name = taken.claim(bot.Name)
			entered[key], r.Bots = bot.Name, append(r.Bots, bot)
		}
		name := entered[key]
		names, r.Opponents[name] = append(names, name), max(r.Opponents[name], line.Rounds)
	}
	for _, bot := range r.Bots[:students] {
		taken[bot.Name] = true
		cards = append(cards, newCard(bot))
	}
	// The student gives way, so that a late one never costs the others' games.
	for i := range cards {
		if _, clash := r.Opponents[cards[i].Bot]; clash {
			cards[i].Bot = taken.claim(cards[i].Bot)
			r.Bots[i].Name = cards[i].Bot
		}
	}
	return names, cards, nil
}

// enterOpponent takes a house bot's name before a file's, and never looks in
// the working folder, where a student's folder could have that name.
func enterOpponent(here *arena.Arena, game catalog.Game, name, dir string) (bot arena.Bot, err error) {
	path, warning := name, ""
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, name)
	}
	house, isHouse, err := game.FindHouse(name)
	switch _, missing := os.Lstat(path); {
	case err != nil:
	case isHouse:
		bot, warning, err = here.EnterHouse(game, house)
	case missing != nil:
		err = fmt.Errorf("%s: %w", path, errors.Unwrap(missing))
	default:
		bot, warning, err = here.Enter(game, path)
	}
	if err != nil {
		return bot, hint.With(fmt.Errorf("cannot enter the opponent %q: %w", name, err),
			"an opponent is a path from the rubric's folder, or one of ours: "+game.HouseNames())
	}
	if warning != "" {
		return bot, hint.With(errors.New("the opponent "+warning), "every bot would beat it, so nothing was played")
	}
	return bot, nil
}

func newCard(bot arena.Bot) grade.Card {
	record, _, err := team.Read(bot.Origin)
	if err != nil {
		notes(fmt.Sprintf("warning: %s is marked without its id: %v", bot.Name, err))
	}
	if record.Team = bot.Name; bot.House {
		record.Name = bot.Name
	}
	return grade.Card{Record: record, Bot: bot.Name, Path: bot.Origin}
}

// A nameSet holds the names that are in use.
type nameSet map[string]bool

// claim takes a name, with a number after it if it is in use.
func (s nameSet) claim(wanted string) string {
	name := wanted
	for n := 2; s[name]; n++ {
		name = fmt.Sprint(wanted, "-", n)
	}
	s[name] = true
	return name
}
