package store

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"agon/hub"
	"agon/league/arena"
	"agon/league/schedule"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newTournament(t *testing.T) (*Store, Tournament) {
	db, err := Create(filepath.Join(t.TempDir(), "a db?#%.db"))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	tournament := Tournament{Name: "'; DROP TABLE games; --", Game: "hex", Rules: Rules{Seed: 1 << 63, Bots: []arena.Bot{{Name: "a"}, {Name: "b"}}}}
	must(t, db.Begin(&tournament))
	return db, tournament
}

func result(record string, fault *hub.Fault) hub.Result {
	return hub.Result{Record: []byte(record), Seats: []hub.SeatResult{
		{Score: 3, CPU: 5, PeakMemory: 7, Log: []byte("first")},
		{Score: -1, Place: 1, Fault: fault, Log: []byte("second")},
	}}
}

func TestGameIsStoredWholeAndOnce(t *testing.T) {
	db, tournament := newTournament(t)
	want := result("{}", &hub.Fault{Kind: hub.FaultTimeout, Reason: "slow"})
	must(t, db.Add(tournament.ID, 4, schedule.Lineup{1, 0}, want))
	must(t, db.Add(tournament.ID, 4, schedule.Lineup{0, 1}, result("[]", nil)))
	if db.Add(tournament.ID, 5, schedule.Lineup{0, 9}, want) == nil {
		t.Error("a game of an unknown bot was stored")
	}

	game, err := db.Game(tournament.ID, 4)
	if err != nil || !reflect.DeepEqual(game.Result, want) || strings.Join(game.Bots, "") != "ba" {
		t.Errorf("%+v, %v", game, err)
	}
	if found, err := db.Find(""); err != nil || found.Played != 1 || found.Name != tournament.Name || found.Rules.Seed != 1<<63 {
		t.Errorf("%+v, %v", found, err)
	}
	if _, err := db.Game(tournament.ID, 5); !errors.Is(err, ErrNotFound) {
		t.Errorf("half of a failed game was kept: %v", err)
	}
}

func TestALargeRecordIsStoredInParts(t *testing.T) {
	db, tournament := newTournament(t)
	for i, size := range []int{0, largeRecord, largeRecord + 1, largeRecord + partSize} {
		want := result(strings.Repeat("12345é", size/7+1)[:size], nil)
		for range 2 {
			must(t, db.Add(tournament.ID, i+1, schedule.Lineup{0, 1}, want))
		}
		game, err := db.Game(tournament.ID, i+1)
		if err != nil || !bytes.Equal(game.Result.Record, want.Record) {
			t.Errorf("a record of %d bytes came back with %d: %v", size, len(game.Result.Record), err)
		}
	}
}

func TestRepeats(t *testing.T) {
	db, tournament := newTournament(t)
	fault := &hub.Fault{Kind: hub.FaultStart}
	for i, c := range []struct {
		lineup schedule.Lineup
		result hub.Result
		repeat bool
	}{
		{schedule.Lineup{0, 1}, result("1", nil), false},
		{schedule.Lineup{0, 1}, result("1", nil), true},
		{schedule.Lineup{1, 0}, result("1", nil), false},
		{schedule.Lineup{0, 1}, result("2", nil), false},
		{schedule.Lineup{0, 1}, result("", fault), false},
		{schedule.Lineup{0, 1}, result("", fault), false},
	} {
		must(t, db.Add(tournament.ID, i+1, c.lineup, c.result))
		if game, err := db.Game(tournament.ID, i+1); err != nil || game.Repeat != c.repeat {
			t.Errorf("game %d: repeat %v, %v", i+1, game.Repeat, err)
		}
	}
}

func TestStrangersAreRefusedUntouched(t *testing.T) {
	for want, setUp := range map[string]string{
		"not an Agon database": `PRAGMA journal_mode = WAL; CREATE TABLE notes (text)`,
		"from a newer Agon":    `PRAGMA application_id = 0x41676f6e; PRAGMA user_version = 99`,
	} {
		path := filepath.Join(t.TempDir(), "other.db")
		other, err := sql.Open("sqlite", path)
		must(t, err)
		_, err = other.Exec(setUp)
		must(t, errors.Join(err, other.Close()))
		before, _ := os.ReadFile(path)

		_, err = Create(path)
		after, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), want) || !bytes.Equal(before, after) || len(files) != 1 {
			t.Errorf("error %v, want %q; files %v", err, want, files)
		}
	}
}

func TestMigrationIsAllOrNothing(t *testing.T) {
	db, tournament := newTournament(t)
	must(t, db.Add(tournament.ID, 1, schedule.Lineup{0, 1}, result("{}", nil)))
	next := append(migrations[:len(migrations):len(migrations)], `ALTER TABLE bots ADD COLUMN author TEXT`)
	if db.migrate(append(next, `NONSENSE`)) == nil {
		t.Fatal("a broken migration succeeded")
	}
	must(t, db.migrate(next)) // which would fail if the column had been left
	if game, err := db.Game(tournament.ID, 1); err != nil || string(game.Result.Record) != "{}" {
		t.Errorf("%+v, %v", game, err)
	}
	if err := db.migrate(migrations); err == nil || !strings.Contains(err.Error(), "newer") {
		t.Errorf("an older program got %v", err)
	}
}
