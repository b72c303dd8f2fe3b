package store

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"agon/hub"
	"agon/league/catalog"
	"agon/league/schedule"
)

// PracticePrefix begins the names under which practice games are kept.
const PracticePrefix = "practice-"

// Add stores a game, whose result and record commit together. If that number
// is stored already it changes nothing, so a result may be delivered twice.
func (s *Store) Add(id ID, number int, lineup schedule.Lineup, result hub.Result) error {
	return s.explain(s.write(func(tx *sql.Tx) error { return add(tx, id, number, lineup, result) }))
}

// AddPractice stores a game from a practice server, with its players' names in
// seat order, as the next game of the tournament "practice-GAME".
func (s *Store) AddPractice(game catalog.Name, names []string, result hub.Result) (number int, err error) {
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
		return add(tx, t.ID, number, lineup, result)
	})
	return number, s.explain(err)
}

func add(tx *sql.Tx, id ID, number int, lineup schedule.Lineup, result hub.Result) error {
	if len(result.Seats) != len(lineup) {
		return fmt.Errorf("game %d has %d seats, and its result has %d", number, len(lineup), len(result.Seats))
	}
	summary := summarise(lineup, result)
	digest := sha256.Sum256(slices.Concat(summary, result.Record))
	inserted, err := tx.Exec(`
		INSERT INTO games VALUES (?1, ?2, ?3, ?4, ?5,
			?6 AND EXISTS (SELECT 1 FROM games WHERE tournament = ?1 AND summary = ?4 AND repeats = 0 AND digest = ?5))
		ON CONFLICT DO NOTHING`, id, number, time.Now().Unix(), summary, digest[:16], !result.HasFault())
	if err != nil {
		return err
	}
	if rows, err := inserted.RowsAffected(); err != nil || rows == 0 {
		return err
	}
	for seat, r := range result.Seats {
		fault := cmp.Or(r.Fault, &hub.Fault{})
		_, err := tx.Exec(`INSERT INTO seats VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
			id, number, seat, lineup[seat], r.Score, r.Place, fault.Kind, fault.Reason, r.CPU, r.PeakMemory)
		if err != nil {
			return err
		}
	}
	_, err = tx.Exec(`INSERT INTO records VALUES (?, ?, ?, ?)`, id, number, string(result.Record), packLogs(result))
	return err
}

var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed)
	return w
}}

// packLogs keeps the logs as text, in which bytes that are not UTF-8 become U+FFFD.
func packLogs(result hub.Result) []byte {
	logs := make([]string, len(result.Seats))
	for seat, r := range result.Seats {
		logs[seat] = string(r.Log)
	}
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	json.NewEncoder(w).Encode(logs) // strings into memory cannot fail
	w.Close()
	return packed.Bytes()
}

func unpackLogs(packed []byte, result hub.Result) error {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	var logs []string
	err = json.NewDecoder(r).Decode(&logs)
	for seat := range min(len(logs), len(result.Seats)) {
		result.Seats[seat].Log = []byte(logs[seat])
	}
	return err
}
