package web_test

import (
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/store"
)

// chain stores a tournament of five bots, in which each has beaten the next.
func chain(t *testing.T, path string) (*store.Store, store.Tournament) {
	db, err := store.Create(path)
	check(t, err)
	t.Cleanup(func() { db.Close() })
	tournament := store.Tournament{Name: "chain", Game: catalog.Hex, Planned: 4, Rules: store.Rules{Deals: schedule.DealPerGroup}}
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		tournament.Rules.Bots = append(tournament.Rules.Bots, arena.Bot{Name: name, Hash: "first"})
	}
	check(t, db.Begin(&tournament))
	for bot := range 4 {
		check(t, db.Add(tournament.ID, bot+1, schedule.Lineup{bot, bot + 1}, firstSeatWins))
	}
	return db, tournament
}

var firstSeatWins = hub.Result{Seats: []hub.SeatResult{{}, {Place: 1}}}

const unconnected = "2 groups that no chain of games connects"

func TestUpdateShowsOnThePages(t *testing.T) {
	t.Parallel()
	path := newDatabase(t)
	db, tournament := chain(t, path)
	c := serve(t, path).visitor()
	c.get("/api/tournaments/chain", `"notes":[]`)

	tournament.Rules.Bots[0].Hash, tournament.Rules.Roster.Withdrawn, tournament.Rules.Updates = "second", []int{4}, 1
	check(t, db.Begin(&tournament))
	check(t, db.Add(tournament.ID, 5, schedule.Lineup{1, 0}, firstSeatWins))
	c.await("/api/tournaments/chain", `"played":3,`)
	c.get("/api/tournaments/chain/games/1", `"bot":"a","version":1`, `"superseded":true`)
	c.get("/api/tournaments/chain/games/5", `"bot":"a","version":2`, `"superseded":false`)

	for prefix, pages := range map[string]map[string]string{"": crawl(c, "/"), "/course/2026": crawlReport(t, report(t, path))} {
		for name, parts := range map[string][]string{
			"index":  {"withdrawn: e", "2 more games, of replaced or withdrawn bots", "version 2"},
			"games":  {"<s>e</s>", "superseded"},
			"game-4": {"superseded"},
			"game-5": {"version 2"},
			"bot-a":  {"version 2", "0–0–1"},
		} {
			for _, part := range parts {
				if !strings.Contains(pages[prefix+"/tournaments/chain/"+name+".html"], part) {
					t.Errorf("%s/%s lacks %q", prefix, name, part)
				}
			}
		}
	}
}

func TestUnconnectedBotsAreNotedInEveryOutput(t *testing.T) {
	t.Parallel()
	path := newDatabase(t)
	db, tournament := chain(t, path)
	tournament.Rules.Roster.Withdrawn = []int{2}
	check(t, db.Begin(&tournament))

	c := serve(t, path).visitor()
	for _, page := range []string{"/", "/tournaments/chain/index.html", "/tournaments/chain/cross.html", "/tournaments/chain/bot-d.html", "/api/tournaments/chain"} {
		c.get(page, unconnected, "(a, b)", "(d, e)")
	}
	c.get("/api/tournaments/chain/standings", `"group":1`, `"group":2`)
	c.get("/api/tournaments/chain/bots/d", `"group":2`)
	if page := crawlReport(t, report(t, path))["/course/2026/tournaments/chain/index.html"]; !strings.Contains(page, unconnected) {
		t.Error("the report has no note")
	}
	for _, flags := range []string{"", "--cross", "--format csv", "--format json"} {
		p := testkit.Start(t, nil, "agon", append([]string{"standings", "--db", path}, strings.Fields(flags)...)...).Expect(0)
		if output := p.Stdout.String() + p.Stderr.String(); !strings.Contains(output, unconnected) {
			t.Errorf("agon standings %s prints\n%s", flags, output)
		}
	}
}
