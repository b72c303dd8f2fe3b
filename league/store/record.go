package store

import (
	"database/sql"
	"runtime/debug"
	"slices"

	"agon/hub"
)

// SQLite makes two copies of a value, and a record may have 16 MiB. So one
// above largeRecord is written and read in parts.
const (
	largeRecord = 4 << 20
	partSize    = 256 << 10
)

func addRecord(tx *sql.Tx, id ID, number int, result hub.Result) error {
	var whole, large []byte = result.Record, nil
	if len(whole) > largeRecord {
		whole, large = nil, whole
		debug.FreeOSMemory() // building it left as much garbage again
	}
	if _, err := tx.Exec(`INSERT INTO records VALUES (?, ?, ?, ?)`, id, number, string(whole), packLogs(result)); err != nil {
		return err
	}
	for i, part := range slices.Collect(slices.Chunk(large, partSize)) {
		if _, err := tx.Exec(`INSERT INTO record_parts VALUES (?, ?, ?, ?)`, id, number, i, part); err != nil {
			return err
		}
	}
	return nil
}

// joinRecord returns a record that was stored in parts. It is empty if there are none.
func (s *Store) joinRecord(id ID, number int) ([]byte, error) {
	const parts = `FROM record_parts WHERE tournament = ? AND game = ?`
	var size int
	if err := s.db.QueryRow(`SELECT coalesce(sum(length(moves)), 0) `+parts, id, number).Scan(&size); err != nil {
		return nil, err
	}
	record := make([]byte, 0, size)
	err := each(s.db.Query(`SELECT moves `+parts+` ORDER BY part`, id, number))(func(rows *sql.Rows) error {
		var part sql.RawBytes
		err := rows.Scan(&part)
		record = append(record, part...)
		return err
	})
	return record, err
}
