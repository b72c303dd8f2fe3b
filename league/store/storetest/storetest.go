// Package storetest makes databases for benchmarks.
package storetest

import (
	"cmp"
	"database/sql"
	"fmt"
	"path/filepath"
	"testing"

	"agon/league/internal/setup"
	"agon/league/schedule"
	"agon/league/store"
)

// Large is Shaped for a round robin of two seats.
func Large(b testing.TB, bots, games int) string {
	return Shaped(b, schedule.Plan{Format: schedule.RoundRobin, Bots: bots, Seats: 2}, games)
}

// Shaped returns the path of a database whose tournament "large" has random
// results, which favour the higher numbers. Its groups play in rotation, and
// are spread evenly whatever the format. It writes the games in SQL, since the
// store commits each by itself.
func Shaped(b testing.TB, plan schedule.Plan, games int) string {
	path := filepath.Join(b.TempDir(), "large.db")
	db, err := store.Create(path)
	check(b, err)
	tournament := store.Tournament{Name: "large", Game: "synthetic", Planned: games, Rules: store.Rules{Format: plan.Format, Deals: schedule.DealPerGroup}}
	for i := range plan.Bots {
		tournament.Rules.Bots = append(tournament.Rules.Bots, setup.Bot{Name: fmt.Sprint("b", i)})
	}
	check(b, cmp.Or(db.Begin(&tournament), db.Close()))
	raw, err := sql.Open("sqlite", path)
	check(b, err)
	defer raw.Close()
	// A group's first bot goes round the ring, and each other lies in an arc of its own beyond it.
	_, err = raw.Exec(fmt.Sprintf(`
		PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -400000;
		WITH RECURSIVE
			played(n, luck) AS (SELECT 0, 0 UNION ALL SELECT n + 1, iif((random() & 0xffffff) %% %[1]d < (n + 1) / %[3]d %% %[1]d, 0, random() & 0xffffff) FROM played LIMIT %[2]d),
			places(seat) AS (SELECT 0 UNION ALL SELECT seat + 1 FROM places LIMIT %[3]d),
			seated AS (SELECT n, luck, seat, n / %[3]d AS deal, (n + seat) %% %[3]d AS member FROM played CROSS JOIN places)
		INSERT INTO seats SELECT 1, n + 1, seat,
			(deal + iif(member, 1 + (member - 1) * %[4]d + (deal / %[1]d + (member - 1) * (deal / %[1]d / %[4]d)) %% %[4]d, 0)) %% %[1]d,
			0, (member + luck) %% %[3]d, '', '', 0, 0, 1 FROM seated;
		INSERT INTO games SELECT 1, game, 0, unhex(group_concat(printf('%%08x%%02x', bot, place), '')), randomblob(16), 0,
			(game - 1) / (%[3]d * %[1]d * %[4]d), 0, NULL FROM seats WHERE tournament = 1 GROUP BY game`,
		plan.Bots, games, plan.Seats, (plan.Bots-1)/(plan.Seats-1)))
	check(b, err)
	return path
}

func check(b testing.TB, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
