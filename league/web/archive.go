package web

import (
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"agon/league/rating"
	"agon/league/standings"
	"agon/league/store"
)

// keptTournaments is how many tournaments' standings stay in memory.
const keptTournaments = 8

// An archive is the database as visitors see it.
type archive struct {
	db                *store.Store
	listGate, fitGate gate
	list              cached[[]summary]
	ranked            *lru.Cache[store.ID, *cached[*tournament]]
}

func newArchive(db *store.Store) *archive {
	ranked, _ := lru.New[store.ID, *cached[*tournament]](keptTournaments) // fails only for a size below 1
	return &archive{db: db, listGate: newGate(), fitGate: newGate(), ranked: ranked}
}

// summaries lists the tournaments, the latest first.
func (a *archive) summaries(ctx context.Context) ([]summary, error) {
	return a.list.get(ctx, a.listGate, func([]summary) ([]summary, error) {
		stored, err := a.db.Tournaments()
		list := []summary{}
		for _, t := range stored {
			list = append(list, summarise(t))
		}
		return list, err
	})
}

// find returns the tournament that has the given name or slug.
func (a *archive) find(ctx context.Context, name string) (*tournament, error) {
	list, err := a.summaries(ctx)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(list, func(s summary) bool { return s.Name == name || s.Slug == name })
	if i < 0 {
		return nil, notFound("tournament")
	}
	a.ranked.ContainsOrAdd(list[i].id, &cached[*tournament]{})
	entry, ok := a.ranked.Get(list[i].id)
	if !ok {
		return nil, errBusy
	}
	return entry.get(ctx, a.fitGate, func(old *tournament) (*tournament, error) {
		if old != nil && old.summary == list[i] {
			return old, nil
		}
		return rank(a.db, list[i])
	})
}

// A tournament is a summary with its standings. It never changes.
type tournament struct {
	summary
	Standings standings.Standings
	Unrated   bool // it has too many players: the rows have counts alone
	// First and Last are the numbers of the games that have pages.
	First, Last int
	db          *store.Store
}

func rank(db *store.Store, s summary) (*tournament, error) {
	t := &tournament{summary: s, First: 1, db: db}
	var err error
	t.Standings, err = standings.Compute(db, s.id)
	if t.Unrated = len(t.Standings.Rows) > rating.MaxBots; err != nil && !t.Unrated {
		return nil, err
	}
	latest, err := t.games(store.Filter{Descending: true, Limit: 1})
	if err != nil {
		return nil, err
	}
	if len(latest) > 0 {
		t.Last = latest[0].Number
	}
	return t, nil
}

// place returns the index in the standings of the bot with the given name or slug.
func (t *tournament) place(name string) (int, error) {
	i := slices.IndexFunc(t.Standings.Rows, func(r standings.Row) bool { return r.Bot == name || slug(r.Bot) == name })
	if i < 0 {
		return 0, notFound("bot")
	}
	return i, nil
}

// games returns what the filter picks, as anybody may see it.
func (t *tournament) games(filter store.Filter) ([]gameView, error) {
	list := []gameView{}
	err := t.db.Games(t.id, filter, func(g store.Game) error {
		list = append(list, viewGame(g, false))
		return nil
	})
	return list, err
}

var notInSlug = regexp.MustCompile(`[^a-z0-9_-]+`)

// slug turns a name into one that is safe in a URL and as a file's name, on
// any file system. Names that are not so already get a hash to tell them apart.
func slug(name string) string {
	const maxLength = 40
	safe := notInSlug.ReplaceAllString(strings.ToLower(name), "_")
	if safe = safe[:min(len(safe), maxLength)]; safe == name {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%s.%x", safe, sum[:6])
}
