package store

import "database/sql"

// Pseudonyms returns the pseudonym of each name, which is the same in all the
// database's tournaments. For a name that has none, it calls invent until that
// gives one that is free, and stores it.
func (s *Store) Pseudonyms(names []string, invent func() string) (map[string]string, error) {
	pseudonyms := map[string]string{}
	return pseudonyms, s.explain(s.write(func(tx *sql.Tx) error {
		for _, name := range names {
			var pseudonym string
			for pseudonym == "" {
				if _, err := tx.Exec(`INSERT OR IGNORE INTO pseudonyms VALUES (?, ?)`, name, invent()); err != nil {
					return err
				}
				if err := tx.QueryRow(`SELECT coalesce((SELECT pseudonym FROM pseudonyms WHERE name = ?), '')`, name).Scan(&pseudonym); err != nil {
					return err
				}
			}
			pseudonyms[name] = pseudonym
		}
		return nil
	}))
}
