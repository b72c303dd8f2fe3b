package web

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"agon/internal/hint"
	"agon/league/rating"
	"agon/league/standings"
	"agon/league/store"
)

// A rankingPage is standings alone. Games would give names away: their order
// follows the roster's, and their faults and pictures may quote a bot.
type rankingPage struct {
	frame
	Rankings []ranking
}

type ranking struct {
	Heading string
	Summary summary
	Chart   chart
}

// A Disguise returns what is to stand for each name of a tournament's bots.
type Disguise func(t store.Tournament, names []string) (map[string]string, error)

// Ranking writes into dir one page with the tournaments' standings, in which
// no bot appears but under its disguise.
func Ranking(ctx context.Context, db *store.Store, tournaments []store.Tournament, disguise Disguise, dir string) error {
	if _, err := os.Lstat(filepath.Join(dir, tournamentsFolder)); err == nil {
		return hint.With(fmt.Errorf("%s holds a report with names", dir), "name another folder, so that they are not published together")
	}
	p := &rankingPage{frame: frame{Template: "ranking", Title: "Ranking"}}
	for _, stored := range tournaments {
		r, err := disguisedRanking(db, stored, disguise)
		if err != nil {
			return err
		}
		p.Rankings = append(p.Rankings, r)
	}
	r, err := newReport(ctx, dir)
	if err != nil {
		return err
	}
	return r.page(frontPage, p)
}

func disguisedRanking(db *store.Store, stored store.Tournament, disguise Disguise) (ranking, error) {
	t, err := rank(db, summarise(stored))
	if err != nil {
		return ranking{}, err
	}
	if t.Unrated {
		return ranking{}, fmt.Errorf("%q has more than %d players, too many to rank", t.Name, rating.MaxBots)
	}
	s := &t.Standings
	names := slices.Clone(s.Withdrawn)
	for _, row := range s.Rows {
		names = append(names, row.Bot)
	}
	shown, err := disguise(stored, names)
	if err != nil {
		return ranking{}, err
	}
	// Whatever was in the order of the names must not stay in it.
	for _, list := range append(s.Groups, s.Withdrawn) {
		for i, name := range list {
			list[i] = shown[name]
		}
		slices.Sort(list)
	}
	for i, row := range s.Rows {
		s.Rows[i].Bot = shown[row.Bot]
	}
	slices.SortFunc(s.Rows, func(a, b standings.Row) int { return cmp.Or(a.Rank-b.Rank, cmp.Compare(a.Bot, b.Bot)) })

	r := ranking{Heading: t.Name, Summary: t.summary, Chart: newChart(t, "", rating.MaxBots)}
	r.Chart.Unlinked = true
	// agon compare names a tournament after its bots.
	if slices.ContainsFunc(names, func(name string) bool { return shown[name] != name && strings.Contains(t.Name, name) }) {
		r.Heading = t.GameTitle
	}
	return r, nil
}
