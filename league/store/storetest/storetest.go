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

// Large returns the path of a database whose tournament "large" is a round
// robin with random results. It writes the games in SQL, since the store
// commits each by itself.
func Large(b testing.TB, bots, games int) string {
	path := filepath.Join(b.TempDir(), "large.db")
	db, err := store.Create(path)
	check(b, err)
	tournament := store.Tournament{Name: "large", Game: "synthetic", Planned: games, Rules: store.Rules{Deals: schedule.DealPerGroup}}
	for i := range bots {
		tournament.Rules.Bots = append(tournament.Rules.Bots, setup.Bot{Name: fmt.Sprint("b", i)})
	}
	check(b, cmp.Or(db.Begin(&tournament), db.Close()))
	raw, err := sql.Open("sqlite", path)
	check(b, err)
	defer raw.Close()
	_, err = raw.Exec(fmt.Sprintf(`
		PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -400000;
		CREATE TEMP TABLE played AS
			WITH RECURSIVE counted(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted LIMIT %[2]d)
			SELECT n, n %% %[1]d AS a, (n + 1 + n / %[1]d %% (%[1]d - 1)) %% %[1]d AS b, random() & 1 AS lost FROM counted;
		INSERT INTO games SELECT 1, n, 0, unhex(printf('%%08x%%02x%%08x%%02x', a, lost, b, 1 - lost)), randomblob(16), 0,
			n / (%[1]d * (%[1]d - 1)), 0, NULL FROM played;
		INSERT INTO seats SELECT 1, n, seat, iif(seat, b, a), 0, seat != lost, '', '', 0, 0, 1
			FROM played CROSS JOIN (SELECT 0 AS seat UNION SELECT 1)`, bots, games))
	check(b, err)
	return path
}

func check(b testing.TB, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
