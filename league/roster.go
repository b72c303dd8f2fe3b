package league

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"agon/internal/text"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/internal/setup"
	"agon/league/schedule"
)

// changedBots describes how the request's bots differ from those in play.
func (r *Run) changedBots(request Request) (changes []string, _ error) {
	r.numbers = map[string]int{}
	for number, bot := range r.Rules.Bots {
		r.numbers[bot.Name] = number
	}
	entered := map[string]bool{}
	for _, bot := range request.Bots {
		entered[bot.Name] = true
		number, known := r.numbers[bot.Name]
		if !known || slices.Contains(r.Rules.Roster.Withdrawn, number) {
			changes = append(changes, fmt.Sprintf("the bot %q is new", bot.Name))
			continue
		}
		old := &r.Rules.Bots[number]
		if old.Hash != bot.Hash {
			files, err := r.changedFiles(request.Cache, number, bot)
			if err != nil {
				return nil, err
			}
			if old.Hash != bot.Hash {
				changes = append(changes, fmt.Sprintf("the files of the bot %q are different%s", bot.Name, files))
				continue
			}
		}
		if !setup.StartAlike(*old, bot) {
			changes = append(changes, fmt.Sprintf("the bot %q ran with %q", bot.Name, slices.Concat(old.Env, old.Args)))
		}
	}
	for number, bot := range r.Rules.Bots {
		if !entered[bot.Name] && !slices.Contains(r.Rules.Roster.Withdrawn, number) {
			changes = append(changes, fmt.Sprintf("the bot %q is missing", bot.Name))
		}
	}
	return changes, nil
}

// changedFiles names in brackets the files in which a bot differs from its
// stored version, if they are known. Schema 1 kept no list of files, and there
// this corrects the stored hash in two cases: if litter, which it hashed too, is
// all the difference, and for our own bots, which the upgrade itself has rebuilt.
func (r *Run) changedFiles(cache *bundle.Cache, number int, bot arena.Bot) (string, error) {
	if cache == nil {
		return "", nil
	}
	old := &r.Rules.Bots[number]
	was, err := r.db.Files(r.ID, number, old.Hash)
	if err != nil {
		return "", err
	}
	if was == nil {
		if old.House && bot.House {
			r.Rebuilt = append(r.Rebuilt, bot.Name)
		} else if littered, failed := cache.AddLittered(bot.Origin); failed != nil || littered != old.Hash {
			return "", nil
		}
		err, old.Hash = r.db.Rehash(r.ID, number, old.Hash, bot.Hash), bot.Hash
		return "", err
	}
	now, err := cache.Manifest(context.Background(), bot.Hash)
	if err != nil {
		return "", err
	}
	return " (" + text.Abridge(now.ChangesFrom(was)) + ")", nil
}

// enter puts the request's bots in the rules. If that changes the schedule,
// the games that are then lacking get the numbers after last.
func (r *Run) enter(request Request, last int) {
	rules, roster := &r.Rules, &r.Rules.Roster
	entered, late := map[int]bool{}, 0
	for _, bot := range request.Bots {
		if _, known := r.numbers[bot.Name]; !known {
			r.numbers[bot.Name], rules.Bots = len(rules.Bots), append(rules.Bots, bot)
			late++
		}
		// Even an unchanged bot may lie somewhere else now.
		rules.Bots[r.numbers[bot.Name]], entered[r.numbers[bot.Name]] = bot, true
	}
	roster.Withdrawn = nil
	for number := range rules.Bots {
		if !entered[number] {
			roster.Withdrawn = append(roster.Withdrawn, number)
		}
	}
	if late > 0 {
		roster.Intakes = append(roster.Intakes, schedule.Intake{Bots: late, Absent: roster.Withdrawn})
	}
	opponents := map[int]int{}
	for name, rounds := range request.Opponents {
		opponents[r.numbers[name]] = rounds
	}
	if len(r.Changes) > 0 {
		rules.Updates++
	}
	if len(r.Changes) > 0 || !maps.Equal(opponents, roster.Opponents) {
		rules.After, roster.Opponents = last, opponents
	}
}

// loadVersions learns which version of each bot is in play, and stores the
// lists of files that a later refusal will need.
func (r *Run) loadVersions(cache *bundle.Cache) error {
	entrants, err := r.db.Entrants(r.ID)
	if err != nil {
		return err
	}
	manifests := map[bundle.Hash]bundle.Manifest{}
	for _, entrant := range entrants {
		r.schedule.Versions = append(r.schedule.Versions, entrant.Version.Number)
		if hash := entrant.Version.Hash; cache != nil && hash != "" && !entrant.Listed {
			if manifests[hash], err = cache.Manifest(context.Background(), hash); err != nil {
				return err
			}
		}
	}
	if len(manifests) == 0 {
		return nil
	}
	return r.db.SetFiles(r.ID, manifests)
}
