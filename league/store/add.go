package store

import (
	"cmp"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"agon/hub"
	"agon/league/internal/setup"
	"agon/league/schedule"
)

// PracticePrefix begins the names under which practice games are kept.
const PracticePrefix = "practice-"

// A Fixture is a game's place in its tournament.
type Fixture struct {
	Number int
	Round  int // from 0
	Lineup schedule.Lineup
}

// AddGame stores a game of the bots' current versions, whose result and record
// commit together. If that number is stored already it changes nothing, so a
// result may be delivered twice.
func (s *Store) AddGame(id ID, fixture Fixture, result hub.Result) error {
	return s.explain(s.write(func(tx *sql.Tx) error { return add(tx, id, fixture, result) }))
}

// Add is AddGame for a game that shares its deal with no other.
func (s *Store) Add(id ID, number int, lineup schedule.Lineup, result hub.Result) error {
	return s.AddGame(id, Fixture{number, number - 1, lineup}, result)
}

// AddPractice stores a game from a practice server, with its players' names in
// seat order, as the next game of the tournament "practice-GAME".
func (s *Store) AddPractice(game setup.Name, names []string, result hub.Result) (number int, err error) {
	err = s.write(func(tx *sql.Tx) (err error) {
		t := Tournament{Name: PracticePrefix + string(game), Game: game, Practice: true}
		if err := begin(tx, &t); err != nil {
			return err
		}
		lineup := make(schedule.Lineup, len(names))
		for seat, name := range names {
			if lineup[seat], err = enrol(tx, t.ID, name); err != nil {
				return err
			}
		}
		if err := tx.QueryRow(`SELECT coalesce(max(number), 0) + 1 FROM games WHERE tournament = ?`, t.ID).Scan(&number); err != nil {
			return err
		}
		return add(tx, t.ID, Fixture{number, number - 1, lineup}, result)
	})
	return number, s.explain(err)
}

func add(tx *sql.Tx, id ID, fixture Fixture, result hub.Result) error {
	number, lineup := fixture.Number, fixture.Lineup
	if len(result.Seats) != len(lineup) {
		return fmt.Errorf("game %d has %d seats, and its result has %d", number, len(lineup), len(result.Seats))
	}
	versions := make([]int, len(lineup))
	for seat, bot := range lineup {
		if err := tx.QueryRow(`SELECT version FROM bots WHERE tournament = ? AND number = ?`, id, bot).Scan(&versions[seat]); err != nil {
			return fmt.Errorf("game %d, bot %d: %w", number, bot, err)
		}
	}
	guards, err := guardSet(tx, result.Guards)
	if err != nil {
		return err
	}
	summary := summarise(lineup, result)
	inserted, err := tx.Exec(`
		INSERT INTO games (tournament, number, finished, summary, digest, round, guards, repeats) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7,
			?8 AND EXISTS (SELECT 1 FROM games WHERE tournament = ?1 AND summary = ?4 AND repeats = 0 AND digest = ?5))
		ON CONFLICT DO NOTHING`,
		id, number, time.Now().Unix(), summary, digest(summary, versions, result.Record), fixture.Round, guards, !result.HasFault())
	if err != nil {
		return err
	}
	if rows, err := inserted.RowsAffected(); err != nil || rows == 0 {
		return err
	}
	for seat, r := range result.Seats {
		fault := cmp.Or(r.Fault, &hub.Fault{})
		_, err := tx.Exec(`INSERT INTO seats VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
			id, number, seat, lineup[seat], r.Score, r.Place, fault.Kind, fault.Reason, r.CPU, r.PeakMemory, versions[seat])
		if err != nil {
			return err
		}
	}
	return addRecord(tx, id, number, result)
}

// digest is equal for games that repeat each other. It leaves first versions
// out, as schema 1 did.
func digest(summary []byte, versions []int, record []byte) []byte {
	sum := sha256.New()
	sum.Write(summary)
	sum.Write(record)
	if slices.Max(versions) > 1 {
		fmt.Fprint(sum, versions)
	}
	return sum.Sum(nil)[:16]
}

// guardSet returns the row that lists these guards. Most games share one.
func guardSet(tx *sql.Tx, guards []hub.Guard) (id sql.NullInt64, err error) {
	if len(guards) == 0 {
		return id, nil
	}
	names, _ := json.Marshal(guards) // strings cannot fail
	err = tx.QueryRow(`SELECT id FROM guard_sets WHERE names = ?`, string(names)).Scan(&id)
	if errors.Is(err, sql.ErrNoRows) {
		err = tx.QueryRow(`INSERT INTO guard_sets (names) VALUES (?) RETURNING id`, string(names)).Scan(&id)
	}
	return id, err
}

// packLogs keeps the logs as text, in which bytes that are not UTF-8 become U+FFFD.
func packLogs(result hub.Result) []byte {
	logs := make([]string, len(result.Seats))
	for seat, r := range result.Seats {
		logs[seat] = string(r.Log)
	}
	return pack(logs)
}

func unpackLogs(packed []byte, result hub.Result) error {
	logs, err := unpack[[]string](packed)
	for seat := range min(len(logs), len(result.Seats)) {
		result.Seats[seat].Log = []byte(logs[seat])
	}
	return err
}
