// Package store keeps tournaments and their games in one SQLite file.
package store

import (
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"agon/internal/hint"
)

// DefaultPath is the database unless a flag or AGON_DB names another.
const DefaultPath = "agon.db"

// A Store is an open database. Any goroutine may call its methods, and other
// processes may have the same file open.
type Store struct {
	db   *sql.DB
	path string
}

// Create opens the database at path, and makes it if there is none.
func Create(path string) (*Store, error) {
	// Not for others to read: it holds the seeds, and what bots printed.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o660)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, hint.With(err, "name another database with --db or AGON_DB")
	}
	return Open(path)
}

// Open opens an existing database, and brings an older one up to date. A file
// that is not ours, or is from a newer version, is refused untouched.
func Open(path string) (*Store, error) {
	if err := checkHeader(path); err != nil {
		return nil, err
	}
	resolved, err := filepath.EvalSymlinks(path)
	if err == nil {
		resolved, err = filepath.Abs(resolved)
	}
	if err != nil {
		return nil, err
	}
	name := url.URL{Scheme: "file", Path: resolved, RawQuery: url.Values{
		"_txlock": {"immediate"},
		"_pragma": {"busy_timeout(60000)", "foreign_keys(1)", "synchronous(FULL)"},
	}.Encode()}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(4)
	s := &Store{db, resolved}
	if err := s.migrate(migrations); err != nil {
		db.Close()
		return nil, s.explain(err)
	}
	return s, nil
}

// Close closes the database.
func (s *Store) Close() error { return s.explain(s.db.Close()) }

// checkHeader looks before SQLite does, which would tidy a stranger's journal.
func checkHeader(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return hint.With(fmt.Errorf("there is no database %s", path), "agon run makes one; --db or AGON_DB names another")
	}
	if err != nil {
		return err
	}
	notOurs := hint.With(fmt.Errorf("%s is not an Agon database", path), "name another file with --db or AGON_DB")
	if !info.Mode().IsRegular() {
		return notOurs
	}
	if info.Size() == 0 {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	const versionOffset, applicationOffset = 60, 68
	header := make([]byte, 100)
	if _, err := io.ReadFull(file, header); err != nil || !bytes.HasPrefix(header, []byte("SQLite format 3\x00")) ||
		binary.BigEndian.Uint32(header[applicationOffset:]) != applicationID {
		return notOurs
	}
	if err := checkVersion(int(binary.BigEndian.Uint32(header[versionOffset:])), len(migrations)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// explain names the file in an error, and says what a full disk means.
func (s *Store) explain(err error) error {
	if err == nil {
		return nil
	}
	err = fmt.Errorf("%s: %w", s.path, err)
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		switch failure.Code() & 0xff {
		case codes.SQLITE_FULL, codes.SQLITE_IOERR:
			return hint.With(err, "the disk may be full; the games stored so far are safe, and the same command resumes")
		case codes.SQLITE_READONLY, codes.SQLITE_CANTOPEN:
			return hint.With(err, "SQLite must be able to write to the database's folder, even to read")
		}
	}
	return err
}

// write runs change in one transaction.
func (s *Store) write(change func(*sql.Tx) error) error {
	tx, err := s.db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// each calls scan for every row of a query's result.
func each(rows *sql.Rows, err error) func(scan func(*sql.Rows) error) error {
	return func(scan func(*sql.Rows) error) error {
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			if err := scan(rows); err != nil {
				return err
			}
		}
		return rows.Err()
	}
}
