package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/hint"
	"agon/league/internal/setup"
	"agon/league/schedule"
)

// ErrNotFound means that there is no such tournament or game.
var ErrNotFound = errors.New("not found")

// An ID identifies a tournament in its database.
type ID int64

// A Tournament is a set of games that are ranked together.
type Tournament struct {
	ID       ID
	Name     string
	Game     setup.Name
	Practice bool // recorded by a practice server: it has no Rules
	Rules    Rules
	Rounds   int
	Planned  int // games
	Played   int
	// Superseded counts the games of replaced and withdrawn bots, which are
	// in neither Planned nor Played.
	Superseded int
	LastRun    time.Time
}

// Rules decide a tournament's games. The format, seed, settings and deals never
// change, so that the games stay comparable.
type Rules struct {
	Format   schedule.Format `json:"format"`
	Seed     uint64          `json:"seed,string"`
	Settings setup.Settings  `json:"settings"`
	Deals    schedule.Deals  `json:"deals,omitempty"`
	// Bots has the latest version of each bot, by number, withdrawn ones too.
	Bots   []setup.Bot     `json:"bots"`
	Roster schedule.Roster `json:"roster,omitzero"`
	// Updates counts the changes of roster.
	Updates int `json:"updates,omitempty"`
	// After is the highest number of a game at the last of them. The games that
	// were lacking then are numbered from there on, in the schedule's order.
	After int `json:"after,omitempty"`
	// Postponed lists the games that a Swiss round ended without. They never
	// count for pairing, since later rounds were paired without them.
	Postponed []int `json:"postponed,omitempty"`
}

const countSuperseded = `(SELECT count(*) FROM games WHERE tournament = id AND superseded)`

// countPlayed visits every game of a tournament, so it is slow for a large one.
const countPlayed = `(SELECT count(*) FROM games WHERE tournament = id) - ` + countSuperseded

func (s *Store) tournaments(played, condition, argument string) ([]Tournament, error) {
	var all []Tournament
	err := each(s.db.Query(`
		SELECT id, name, game, practice, rules, rounds, planned, last_run, `+played+`, `+countSuperseded+`
		FROM tournaments `+condition, argument))(func(rows *sql.Rows) error {
		var t Tournament
		var rules []byte
		var lastRun int64
		if err := rows.Scan(&t.ID, &t.Name, &t.Game, &t.Practice, &rules, &t.Rounds, &t.Planned, &lastRun, &t.Played, &t.Superseded); err != nil {
			return err
		}
		t.LastRun = time.Unix(0, lastRun)
		err := json.Unmarshal(rules, &t.Rules)
		all = append(all, t)
		return err
	})
	return all, s.explain(err)
}

// Tournaments lists all, the latest run first and practice games last.
func (s *Store) Tournaments() ([]Tournament, error) {
	return s.tournaments(countPlayed, `WHERE ?1 = '' ORDER BY practice, last_run DESC`, "")
}

// Uncounted returns the tournament with the given ID, but leaves Played at 0.
// It is for a caller that goes on to read the games.
func (s *Store) Uncounted(id ID) (Tournament, error) {
	found, err := s.tournaments("0", `WHERE id = ?`, fmt.Sprint(id))
	if len(found) == 0 {
		return Tournament{}, cmp.Or(err, fmt.Errorf("%s: tournament %d %w", s.path, id, ErrNotFound))
	}
	return found[0], err
}

// Find returns the named tournament, or the latest if name is "".
func (s *Store) Find(name string) (Tournament, error) {
	found, err := s.tournaments(countPlayed, `WHERE id = (SELECT id FROM tournaments WHERE ?1 IN ('', name) ORDER BY practice, last_run DESC)`, name)
	switch {
	case err != nil:
		return Tournament{}, err
	case len(found) > 0:
		return found[0], nil
	case name == "":
		return Tournament{}, hint.With(fmt.Errorf("%s: tournament %w", s.path, ErrNotFound), "agon run starts one")
	}
	return Tournament{}, hint.With(fmt.Errorf("%s: tournament %q %w", s.path, name, ErrNotFound), "agon list shows them all")
}

// Begin notes that t is being run, and sets its ID. It stores the rules, rounds
// and games planned. In the same transaction it adds the bots and versions that
// are new, and marks the games of those that are no longer in play.
func (s *Store) Begin(t *Tournament) error {
	return s.explain(s.write(func(tx *sql.Tx) error {
		if err := begin(tx, t); err != nil {
			return err
		}
		return field(tx, t)
	}))
}

func begin(tx *sql.Tx, t *Tournament) error {
	rules, err := json.Marshal(t.Rules)
	if err != nil {
		return err
	}
	return tx.QueryRow(`
		INSERT INTO tournaments (name, game, practice, rules, rounds, planned, last_run) VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (name) DO UPDATE SET rules = excluded.rules, rounds = excluded.rounds, planned = excluded.planned, last_run = excluded.last_run
		RETURNING id`,
		t.Name, t.Game, t.Practice, string(rules), t.Rounds, t.Planned, time.Now().UnixNano()).Scan(&t.ID)
}

// enrol returns a bot's number, which for a new name is the next.
func enrol(tx *sql.Tx, id ID, name string) (number int, err error) {
	err = tx.QueryRow(`
		INSERT INTO bots (tournament, number, name) VALUES (?1, (SELECT coalesce(max(number) + 1, 0) FROM bots WHERE tournament = ?1), ?2)
		ON CONFLICT (tournament, name) DO UPDATE SET name = name
		RETURNING number`, id, name).Scan(&number)
	return number, err
}

// Bots returns the names of a tournament's bots, by number.
func (s *Store) Bots(id ID) ([]string, error) {
	names, err := scanNames(s.db.Query(botsQuery, id))
	return names, s.explain(err)
}

const botsQuery = `SELECT name FROM bots WHERE tournament = ? ORDER BY number`

func scanNames(rows *sql.Rows, err error) (names []string, _ error) {
	err = each(rows, err)(func(rows *sql.Rows) error {
		names = append(names, "")
		return rows.Scan(&names[len(names)-1])
	})
	return names, err
}

// Lock claims the right to run the named tournament, until unlock or the end
// of this process. Each name locks one byte of a file beside the database.
func (s *Store) Lock(name string) (unlock func(), err error) {
	file, err := os.OpenFile(s.path+"-lock", os.O_RDWR|os.O_CREATE|unix.O_NOFOLLOW, 0o660)
	if err != nil {
		return nil, err
	}
	// Whoever may write the database may lock it, as with SQLite's own files.
	// Only the owner, or root, can see to that.
	if db := new(unix.Stat_t); unix.Stat(s.path, db) == nil {
		file.Chmod(os.FileMode(db.Mode).Perm())
		file.Chown(-1, int(db.Gid))
		file.Chown(int(db.Uid), -1)
	}
	offset := fnv.New64a()
	offset.Write([]byte(name))
	err = unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK, Start: int64(offset.Sum64() >> 2), Len: 1})
	if err == nil {
		return func() { file.Close() }, nil
	}
	file.Close()
	if err == unix.EAGAIN || err == unix.EACCES {
		return nil, hint.With(fmt.Errorf("tournament %q is already running", name), "wait for that run, or start another with --name")
	}
	return nil, fmt.Errorf("cannot lock %s: %w", file.Name(), err)
}
