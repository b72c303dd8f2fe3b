package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"slices"

	"agon/league/bundle"
	"agon/league/internal/setup"
)

// A Version is one submission of a bot.
type Version struct {
	Number int         // from 1, in the order of entry
	Hash   bundle.Hash // "" in a practice game
}

// An Entrant is a bot of a tournament, with the version that is in play.
type Entrant struct {
	Name    string
	Version Version // zero if it is withdrawn
	// Listed is set if Files knows that version.
	Listed bool
}

// Entrants returns all the bots that a tournament has had, by number.
func (s *Store) Entrants(id ID) ([]Entrant, error) {
	entrants, err := scanEntrants(s.db.Query(entrantsQuery, id))
	return entrants, s.explain(err)
}

const entrantsQuery = `
	SELECT b.name, b.version, coalesce(v.hash, ''), v.files IS NOT NULL FROM bots b
	LEFT JOIN versions v ON v.tournament = b.tournament AND v.bot = b.number AND v.version = b.version
	WHERE b.tournament = ? ORDER BY b.number`

func scanEntrants(rows *sql.Rows, err error) (entrants []Entrant, _ error) {
	err = each(rows, err)(func(rows *sql.Rows) error {
		var e Entrant
		err := rows.Scan(&e.Name, &e.Version.Number, &e.Version.Hash, &e.Listed)
		entrants = append(entrants, e)
		return err
	})
	return entrants, err
}

// field puts the rules' bots in play. A version that returns has its old
// number, and so its old games count again.
func field(tx *sql.Tx, t *Tournament) error {
	var changed int64
	for _, bot := range t.Rules.Bots {
		number, err := enrol(tx, t.ID, bot.Name)
		version := 0
		if err == nil && !slices.Contains(t.Rules.Roster.Withdrawn, number) {
			version, err = versionOf(tx, t.ID, number, bot)
		}
		if err != nil {
			return err
		}
		updated, err := tx.Exec(`UPDATE bots SET version = ?3 WHERE tournament = ?1 AND number = ?2 AND version != ?3`, t.ID, number, version)
		if err != nil {
			return err
		}
		rows, _ := updated.RowsAffected() // SQLite always knows
		changed += rows
	}
	if changed == 0 {
		return nil
	}
	_, err := tx.Exec(`
		UPDATE games SET superseded = NOT superseded WHERE tournament = ? AND superseded != EXISTS (
			SELECT 1 FROM seats s CROSS JOIN bots b ON b.tournament = s.tournament AND b.number = s.bot
			WHERE s.tournament = games.tournament AND s.game = games.number AND s.version != b.version)`, t.ID)
	return err
}

// versionOf returns the number of a bot's version, which for a new one is the next.
func versionOf(tx *sql.Tx, id ID, number int, bot setup.Bot) (version int, err error) {
	err = each(tx.Query(`SELECT version, entry FROM versions WHERE tournament = ? AND bot = ? AND hash = ?`, id, number, bot.Hash))(func(rows *sql.Rows) error {
		var candidate int
		var entry []byte
		var was setup.Bot
		if err := rows.Scan(&candidate, &entry); err != nil {
			return err
		}
		err := json.Unmarshal(entry, &was)
		if setup.StartAlike(was, bot) {
			version = candidate
		}
		return err
	})
	if err != nil || version > 0 {
		return version, err
	}
	entry, err := json.Marshal(bot)
	if err != nil {
		return 0, err
	}
	err = tx.QueryRow(`
		INSERT INTO versions SELECT ?1, ?2, coalesce(max(version), 0) + 1, ?3, ?4, NULL FROM versions WHERE tournament = ?1 AND bot = ?2
		RETURNING version`, id, number, bot.Hash, string(entry)).Scan(&version)
	return version, err
}

// Files returns the manifest of a bot's files, or nil if none was stored.
func (s *Store) Files(id ID, bot int, hash bundle.Hash) (bundle.Manifest, error) {
	var packed []byte
	err := s.db.QueryRow(`SELECT files FROM versions WHERE tournament = ? AND bot = ? AND hash = ? AND files IS NOT NULL`, id, bot, hash).Scan(&packed)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	if err != nil {
		return nil, s.explain(err)
	}
	manifest, err := unpack[bundle.Manifest](packed)
	return manifest, s.explain(err)
}

// SetFiles stores manifests, by the hash of the bot that each describes.
func (s *Store) SetFiles(id ID, manifests map[bundle.Hash]bundle.Manifest) error {
	return s.explain(s.write(func(tx *sql.Tx) error {
		for hash, manifest := range manifests {
			if _, err := tx.Exec(`UPDATE versions SET files = ? WHERE tournament = ? AND hash = ?`, pack(manifest), id, hash); err != nil {
				return err
			}
		}
		return nil
	}))
}

// Rehash gives a bot's version another hash, without making it a new version.
func (s *Store) Rehash(id ID, bot int, was, now bundle.Hash) error {
	return s.explain(s.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(`UPDATE versions SET hash = ?4, entry = json_set(entry, '$.hash', ?4) WHERE tournament = ?1 AND bot = ?2 AND hash = ?3`, id, bot, was, now)
		if err == nil {
			_, err = tx.Exec(`UPDATE tournaments SET rules = json_set(rules, format('$.bots[%d].hash', ?2), ?3) WHERE id = ?1`, id, bot, now)
		}
		return err
	}))
}
