package league

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/rating"
	"agon/league/schedule"
	"agon/league/store"
)

// The limits of a tournament.
const (
	MaxGames = 100_000_000
	MaxName  = 255 // bytes
)

// A Request is a tournament as its command line describes it.
type Request struct {
	Name     string
	Game     catalog.Game
	Format   schedule.Format
	Settings catalog.Settings
	Bots     []arena.Bot
	// Seed and Rounds may be left out. A new tournament then gets a random
	// seed and its format's rounds, and an old one keeps its own.
	Seed   *uint64
	Rounds int
}

// Check reports what is wrong with the request in itself.
func (r Request) Check() error {
	switch {
	case r.Name == "" || len(r.Name) > MaxName || text.Line(r.Name) != r.Name:
		return fmt.Errorf("a tournament's name is 1 to %d bytes of printable text", MaxName)
	case strings.HasPrefix(r.Name, store.PracticePrefix):
		return fmt.Errorf("names that begin with %q are kept for the practice servers", store.PracticePrefix)
	case len(r.Bots) < r.Game.Seats || len(r.Bots) > rating.MaxBots:
		return fmt.Errorf("a %s tournament takes %d to %d bots, not %d", r.Game.Name, r.Game.Seats, rating.MaxBots, len(r.Bots))
	}
	seen := map[string]arena.Bot{}
	for _, bot := range r.Bots {
		if !utf8.ValidString(bot.Name) {
			return hint.With(fmt.Errorf("the bot's name %q is not UTF-8", bot.Name), "rename it")
		}
		if other, twice := seen[bot.Name]; twice {
			return hint.With(fmt.Errorf("two bots are named %q: %s and %s", bot.Name, other.Origin, bot.Origin),
				"a bot is named after its file or folder: rename one, or enter a link to it")
		}
		seen[bot.Name] = bot
	}
	return nil
}

// Begin starts the tournament, or takes up the one of that name. It refuses if
// that is running, or if a bot or a setting differs from what is stored.
func Begin(db *store.Store, request Request) (*Run, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	unlock, err := db.Lock(request.Name)
	if err != nil {
		return nil, err
	}
	run := &Run{db: db, unlock: unlock, numbers: map[string]int{}}
	if err := run.begin(request); err != nil {
		unlock()
		return nil, err
	}
	return run, nil
}

func (r *Run) begin(request Request) (err error) {
	r.Tournament, err = r.db.Find(request.Name)
	switch {
	case errors.Is(err, store.ErrNotFound):
		r.Tournament = store.Tournament{Name: request.Name, Game: request.Game.Name, Rules: store.Rules{
			Format: request.Format, Seed: *cmp.Or(request.Seed, new(rand.Uint64())), Settings: request.Settings, Bots: request.Bots,
		}}
	case err != nil:
		return err
	default:
		if changes := request.changesFrom(r.Tournament); len(changes) > 0 {
			return hint.With(fmt.Errorf("tournament %q has changed since it began: %s", r.Name, strings.Join(changes, "; ")),
				"its results would not be comparable: put that back, or start a new tournament with --name")
		}
	}
	for number, bot := range r.Rules.Bots {
		r.numbers[bot.Name] = number
	}
	for _, bot := range request.Bots {
		r.Rules.Bots[r.numbers[bot.Name]] = bot // the same, but for where it lies now
	}

	r.plan = schedule.Plan{Format: r.Rules.Format, Bots: len(r.Rules.Bots), Seats: request.Game.With(request.Settings).Seats, Seed: r.Rules.Seed}
	r.perRound = r.plan.GamesPerRound()
	r.Rounds = cmp.Or(request.Rounds, r.Rounds, r.plan.DefaultRounds())
	if r.Planned = r.Rounds * r.perRound; r.Planned > MaxGames {
		return fmt.Errorf("%d rounds of %d games are more than the limit of %d games", r.Rounds, r.perRound, MaxGames)
	}
	if r.stored, err = r.db.Stored(r.ID, r.Planned); err != nil {
		return err
	}
	if within := len(slices.DeleteFunc(slices.Clone(r.stored), func(stored bool) bool { return !stored })); within < r.Played {
		return hint.With(fmt.Errorf("tournament %q has games beyond round %d", r.Name, r.Rounds), "leave --rounds out to resume it, or raise it")
	}
	return r.db.Begin(&r.Tournament)
}

// changesFrom lists how the request differs from a stored tournament.
func (r Request) changesFrom(t store.Tournament) (changes []string) {
	if r.Game.Name != t.Game {
		return []string{fmt.Sprintf("its game is %s", t.Game)}
	}
	changes = r.Game.Changes(t.Rules.Settings, r.Settings)
	if r.Format != t.Rules.Format {
		changes = append(changes, fmt.Sprintf("--format was %s and is %s", t.Rules.Format, r.Format))
	}
	if r.Seed != nil && *r.Seed != t.Rules.Seed {
		changes = append(changes, fmt.Sprintf("--seed was %d and is %d", t.Rules.Seed, *r.Seed))
	}
	if first := t.Rules.Bots[0].Name; r.Format == schedule.Gauntlet && r.Bots[0].Name != first {
		changes = append(changes, fmt.Sprintf("%q ran the gauntlet", first))
	}
	return append(changes, changedBots(t.Rules.Bots, r.Bots)...)
}

func changedBots(was, now []arena.Bot) (changes []string) {
	left := map[string]arena.Bot{}
	for _, bot := range was {
		left[bot.Name] = bot
	}
	for _, bot := range now {
		old, known := left[bot.Name]
		delete(left, bot.Name)
		switch {
		case !known:
			changes = append(changes, fmt.Sprintf("the bot %q is new", bot.Name))
		case old.Hash != bot.Hash:
			changes = append(changes, fmt.Sprintf("the files of the bot %q are different", bot.Name))
		case !slices.Equal(old.Args, bot.Args) || !slices.Equal(old.Env, bot.Env):
			changes = append(changes, fmt.Sprintf("the bot %q ran with %q", bot.Name, slices.Concat(old.Env, old.Args)))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(left)) {
		changes = append(changes, fmt.Sprintf("the bot %q is missing", name))
	}
	return changes
}
