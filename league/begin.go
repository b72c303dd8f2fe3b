package league

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/arena"
	"agon/league/bundle"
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

	// Update accepts new, changed and missing bots in a stored tournament.
	Update bool
	// Frozen is for a command that has no updates. The first bot must then stay first.
	Frozen bool
	// Cache, if not nil, holds the bots. With it a refusal names the files
	// that differ.
	Cache *bundle.Cache
	// Opponents names those of Bots that are a schedule.Panel's fixed
	// opponents, each with its number of rounds, or 0 for all of Rounds.
	Opponents map[string]int
}

// Check reports what is wrong with the request in itself.
func (r Request) Check() error {
	fewest := r.Game.Seats
	if r.Format == schedule.Panel {
		fewest = max(2, len(r.Opponents)+1) // an opponent fills all the other seats
	}
	switch {
	case r.Name == "" || len(r.Name) > MaxName || text.Line(r.Name) != r.Name:
		return fmt.Errorf("a tournament's name is 1 to %d bytes of printable text", MaxName)
	case strings.HasPrefix(r.Name, store.PracticePrefix):
		return fmt.Errorf("names that begin with %q are kept for the practice servers", store.PracticePrefix)
	case len(r.Bots) < fewest || len(r.Bots) > rating.MaxBots:
		return fmt.Errorf("a %s tournament takes %d to %d bots, not %d", r.Game.Name, fewest, rating.MaxBots, len(r.Bots))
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
	for name := range r.Opponents {
		if _, entered := seen[name]; !entered {
			return fmt.Errorf("the opponent %q is not among the bots", name)
		}
	}
	return nil
}

// Begin starts the tournament, or takes up the one of that name. It refuses if
// that is running, if a setting differs from what is stored, or if a bot does
// and the request is no update.
func Begin(db *store.Store, request Request) (*Run, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	unlock, err := db.Lock(request.Name)
	if err != nil {
		return nil, err
	}
	run := &Run{db: db, unlock: unlock}
	if err := run.begin(request); err != nil {
		unlock()
		return nil, err
	}
	return run, nil
}

func (r *Run) begin(request Request) (err error) {
	r.Tournament, err = r.db.Find(request.Name)
	if errors.Is(err, store.ErrNotFound) {
		r.Tournament, err = request.tournament(), nil
	}
	if err != nil {
		return err
	}
	if err := r.compare(request); err != nil {
		return err
	}
	last, begun, err := r.db.Extent(r.ID)
	if err != nil {
		return err
	}
	r.enter(request, last)
	if err := r.plan(request, begun); err != nil {
		return err
	}
	// This one transaction is the whole update. A run that is killed after it
	// resumes as any other.
	if err := r.db.Begin(&r.Tournament); err != nil {
		return err
	}
	return r.load(request.Cache)
}

// tournament returns a new one, which is not stored yet.
func (r Request) tournament() store.Tournament {
	rules := store.Rules{
		Format: r.Format, Seed: *cmp.Or(r.Seed, new(rand.Uint64())), Settings: r.Settings,
		Bots: slices.Clone(r.Bots), Deals: schedule.DealPerGroup,
	}
	if r.Format == schedule.Panel {
		rules.Deals = schedule.DealPerRound // so that all are measured on the same deals
	}
	return store.Tournament{Name: r.Name, Game: r.Game.Name, Rules: rules}
}

// compare sets Changes, or refuses what differs from the stored tournament.
func (r *Run) compare(request Request) (err error) {
	if r.Changes, err = r.changedBots(request); err != nil {
		return err
	}
	fixed := request.changesFrom(r.Tournament)
	changes, advice := slices.Concat(fixed, r.Changes), ""
	switch {
	case len(fixed) > 0, request.Frozen && len(changes) > 0:
		advice = "its results would not be comparable: put that back, or start a new tournament with --name"
		if request.Update || request.Game.Name != r.Game {
			changes = fixed
		}
	case len(changes) == 0:
		return nil
	case r.Rules.Format == schedule.Swiss:
		advice = "--update cannot change a Swiss tournament, whose pairings follow from every earlier result: start a new one with --name"
	case !request.Update:
		advice = "add --update to accept that and play only the games that are now lacking, or start a new tournament with --name"
	default:
		return nil
	}
	return hint.With(fmt.Errorf("tournament %q has changed since it began: %s", r.Name, strings.Join(changes, "; ")), advice)
}

// plan sets the schedule, the rounds and the games planned. So many rounds
// have been begun already.
func (r *Run) plan(request Request, begun int) error {
	rules := r.Rules
	r.schedule = schedule.Schedule{Deals: rules.Deals, Roster: rules.Roster, Plan: schedule.Plan{
		Format: rules.Format, Bots: len(rules.Bots) - rules.Roster.Late(), Seats: request.Game.With(request.Settings).Seats, Seed: rules.Seed,
	}}
	r.Rounds = cmp.Or(request.Rounds, r.Rounds, r.schedule.DefaultRounds())
	for _, rounds := range request.Opponents {
		r.Rounds = max(r.Rounds, rounds, begun)
	}
	if r.Rounds < begun {
		return hint.With(fmt.Errorf("tournament %q has games beyond round %d", r.Name, r.Rounds), "leave --rounds out to resume it, or raise it")
	}
	r.perRound = len(r.schedule.Games(0, schedule.NewHistory(len(rules.Bots))))
	if r.Rounds > MaxGames/max(1, r.perRound) {
		return fmt.Errorf("%d rounds of %d games are more than the limit of %d games", r.Rounds, r.perRound, MaxGames)
	}
	r.Planned = r.count()
	return nil
}

// changesFrom lists how the request differs from a stored tournament, in what
// no update can change.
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
	} else if r.Frozen && r.Bots[0].Name != first {
		changes = append(changes, fmt.Sprintf("%q came first", first))
	}
	return changes
}
