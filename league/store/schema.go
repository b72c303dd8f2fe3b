package store

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"agon/internal/hint"
)

// applicationID marks a SQLite file as ours. It spells "Agon".
const applicationID = 0x41676f6e

// migrations[i] takes the schema from version i to i+1. Released ones never
// change: add another, and a database of the old version to testdata.
var migrations = []string{`
CREATE TABLE tournaments (
	id       INTEGER PRIMARY KEY,
	name     TEXT NOT NULL UNIQUE,
	game     TEXT NOT NULL,
	practice INTEGER NOT NULL, -- games that a practice server recorded
	rules    TEXT NOT NULL,    -- JSON: format, seed, settings and bots' hashes
	rounds   INTEGER NOT NULL,
	planned  INTEGER NOT NULL, -- games
	last_run INTEGER NOT NULL  -- Unix time, in nanoseconds
) STRICT;

CREATE TABLE bots (
	tournament INTEGER NOT NULL REFERENCES tournaments,
	number     INTEGER NOT NULL, -- from 0
	name       TEXT NOT NULL,
	PRIMARY KEY (tournament, number),
	UNIQUE (tournament, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE games (
	tournament INTEGER NOT NULL REFERENCES tournaments,
	number     INTEGER NOT NULL, -- its place in the schedule, from 1
	finished   INTEGER NOT NULL, -- Unix time, in seconds
	summary    BLOB NOT NULL,    -- the seats' bots and places, to group games by
	digest     BLOB NOT NULL,    -- of the summary and the record
	repeats    INTEGER NOT NULL, -- 1 if an earlier game had this digest and no fault
	PRIMARY KEY (tournament, number)
) STRICT, WITHOUT ROWID;
CREATE INDEX games_by_summary ON games (tournament, summary, repeats, digest);

CREATE TABLE seats (
	tournament INTEGER NOT NULL,
	game       INTEGER NOT NULL,
	seat       INTEGER NOT NULL,
	bot        INTEGER NOT NULL,
	score      INTEGER NOT NULL,
	place      INTEGER NOT NULL,
	fault      TEXT NOT NULL, -- its kind, or ''
	reason     TEXT NOT NULL,
	cpu_ns     INTEGER NOT NULL,
	peak_bytes INTEGER NOT NULL,
	PRIMARY KEY (tournament, game, seat),
	FOREIGN KEY (tournament, game) REFERENCES games,
	FOREIGN KEY (tournament, bot) REFERENCES bots
) STRICT, WITHOUT ROWID;
CREATE INDEX seats_by_bot ON seats (tournament, bot, game);

CREATE TABLE records (
	tournament INTEGER NOT NULL,
	game       INTEGER NOT NULL,
	moves      TEXT NOT NULL, -- JSON in the game's own form, or '' if it never began
	logs       BLOB NOT NULL, -- gzipped JSON: each seat's output
	PRIMARY KEY (tournament, game),
	FOREIGN KEY (tournament, game) REFERENCES games
) STRICT;
`, `
CREATE TABLE versions (
	tournament INTEGER NOT NULL,
	bot        INTEGER NOT NULL,
	version    INTEGER NOT NULL, -- from 1
	hash       TEXT NOT NULL,
	entry      TEXT NOT NULL, -- JSON: the bot as the rules held it
	files      BLOB,          -- gzipped JSON: each file's hash, if known
	PRIMARY KEY (tournament, bot, version),
	FOREIGN KEY (tournament, bot) REFERENCES bots
) STRICT;

CREATE TABLE guard_sets (
	id    INTEGER PRIMARY KEY,
	names TEXT NOT NULL UNIQUE -- JSON
) STRICT;

CREATE TABLE checks (
	tournament INTEGER NOT NULL,
	bot        INTEGER NOT NULL,
	version    INTEGER NOT NULL,
	passed     INTEGER NOT NULL,
	report     TEXT NOT NULL, -- as agon check prints it
	PRIMARY KEY (tournament, bot, version),
	FOREIGN KEY (tournament, bot) REFERENCES bots
) STRICT;

CREATE TABLE pseudonyms (
	name      TEXT PRIMARY KEY, -- a bot's, in any tournament
	pseudonym TEXT NOT NULL UNIQUE
) STRICT;

ALTER TABLE bots ADD COLUMN version INTEGER NOT NULL DEFAULT 1; -- in play now, or 0 if withdrawn
ALTER TABLE seats ADD COLUMN version INTEGER NOT NULL DEFAULT 1;
ALTER TABLE games ADD COLUMN round INTEGER NOT NULL DEFAULT 0; -- from 0
ALTER TABLE games ADD COLUMN superseded INTEGER NOT NULL DEFAULT 0; -- 1 if a seat's version is not in play
ALTER TABLE games ADD COLUMN guards INTEGER REFERENCES guard_sets;
CREATE INDEX games_superseded ON games (tournament) WHERE superseded;

INSERT INTO versions
	SELECT t.id, b.key, 1, b.value ->> 'hash', b.value, NULL
	FROM tournaments t, json_each(t.rules, '$.bots') b WHERE b.type = 'object';

UPDATE games SET round = (number - 1) / t.per_round
	FROM (SELECT id, iif(practice, 1, max(1, planned / max(1, rounds))) AS per_round FROM tournaments) t
	WHERE t.id = tournament;

-- Version 1 gave a round one deal. Games that made no use of it were independent.
UPDATE tournaments SET rules = json_set(rules, '$.deals', 'group')
	WHERE game = 'hex'
	OR game = 'reversi' AND rules ->> '$.settings.opening' IS NULL
	OR game = 'csrobots' AND rules ->> '$.settings.map' IS NOT NULL;
`, `
-- A large record, whose moves in the table of records are ''.
CREATE TABLE record_parts (
	tournament INTEGER NOT NULL,
	game       INTEGER NOT NULL,
	part       INTEGER NOT NULL, -- from 0
	moves      BLOB NOT NULL,
	PRIMARY KEY (tournament, game, part),
	FOREIGN KEY (tournament, game) REFERENCES records
) STRICT;
`}

func checkVersion(version, known int) error {
	if version < 0 || version > known {
		return hint.With(fmt.Errorf("it is from a newer Agon: its schema is version %d, and ours is %d", version, known),
			"upgrade Agon, or name another file with --db")
	}
	return nil
}

// migrate applies the missing steps, all or none.
func (s *Store) migrate(steps []string) error {
	var version int
	if err := s.db.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil {
		return err
	}
	if version != len(steps) {
		err := s.write(func(tx *sql.Tx) error {
			// Another process may have got here first.
			if err := tx.QueryRow(`PRAGMA user_version`).Scan(&version); err != nil {
				return err
			}
			if err := checkVersion(version, len(steps)); err != nil {
				return err
			}
			_, err := tx.Exec(strings.Join(steps[version:], ";") +
				fmt.Sprintf(`; PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, len(steps)))
			return err
		})
		if err != nil {
			return err
		}
	}
	return s.useWAL()
}

// useWAL keeps readers from holding up a run. It comes after the schema, so
// that the file's own header always says whose it is. SQLite does not wait
// for this change when another process is in the file, so we do.
func (s *Store) useWAL() (err error) {
	for range 500 {
		_, err = s.db.Exec(`PRAGMA journal_mode = WAL`)
		if failure, ok := errors.AsType[*sqlite.Error](err); !ok || failure.Code()&0xff != codes.SQLITE_BUSY {
			break
		}
		time.Sleep(20 * time.Millisecond)
	}
	return err
}
