package store

import "database/sql"

// A Check is the outcome of agon check for one version of a bot.
type Check struct {
	Passed bool
	Report string // as agon check prints it
}

// Checks returns the stored checks of the versions that are in play, by the
// bots' names.
func (s *Store) Checks(id ID) (map[string]Check, error) {
	checks := map[string]Check{}
	err := each(s.db.Query(`
		SELECT b.name, c.passed, c.report FROM checks c
		JOIN bots b ON b.tournament = c.tournament AND b.number = c.bot AND b.version = c.version
		WHERE c.tournament = ?`, id))(func(rows *sql.Rows) error {
		var name string
		var check Check
		err := rows.Scan(&name, &check.Passed, &check.Report)
		checks[name] = check
		return err
	})
	return checks, s.explain(err)
}

// SetCheck stores the check of the named bot's version that is in play.
func (s *Store) SetCheck(id ID, bot string, check Check) error {
	_, err := s.db.Exec(`REPLACE INTO checks SELECT tournament, number, version, ?, ? FROM bots WHERE tournament = ? AND name = ?`,
		check.Passed, check.Report, id, bot)
	return s.explain(err)
}
