package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"agon/internal/hint"
)

// Backup copies the database at path, as it is at one moment, while others go
// on writing to it. The copy is for its owner alone, and has the same schema
// version. It appears whole or not at all, and replaces only an earlier backup.
func Backup(ctx context.Context, path, target string) error {
	if err := checkHeader(path); err != nil {
		return err
	}
	source, err := filepath.EvalSymlinks(path)
	if err == nil {
		source, err = filepath.Abs(source)
	}
	if err != nil {
		return err
	}
	if linked, err := filepath.EvalSymlinks(target); err == nil {
		target = linked
	}
	if err := checkTarget(source, target); err != nil {
		return err
	}
	if err := writeCopy(ctx, source, target); err != nil {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			err = failure.Err // its path is the temporary file's
		}
		return fmt.Errorf("cannot copy %s to %s: %w", path, target, err)
	}
	return nil
}

func checkTarget(source, target string) error {
	const advice = "name a new file, or an earlier backup"
	folder, _ := filepath.EvalSymlinks(filepath.Dir(target))
	absolute, _ := filepath.Abs(filepath.Join(folder, filepath.Base(target)))
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		if folder != "" && absolute == source+suffix {
			return hint.With(fmt.Errorf("%s belongs to the database itself", target), advice)
		}
	}
	if strings.HasSuffix(target, "/") {
		return hint.With(fmt.Errorf("%s names a folder", target), advice)
	}
	if _, err := os.Stat(target); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err := checkHeader(target); err != nil {
		return hint.With(errors.New(err.Error()), advice)
	}
	// SQLite would apply the old file's log to the new one.
	if _, err := os.Stat(target + "-wal"); err == nil {
		return hint.With(fmt.Errorf("%s is a database in use", target), advice)
	}
	// Only a run leaves this file, so the target may hold games that are in no other.
	if _, err := os.Stat(target + "-lock"); err == nil {
		return hint.With(fmt.Errorf("%s is no backup: tournaments have been played in it", target),
			"--db names the database, and FILE its copy; to replace this file, remove it first")
	}
	return nil
}

func writeCopy(ctx context.Context, source, target string) error {
	target, err := filepath.Abs(target) // SQLite would read a name that begins with "file:" as a URI
	if err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(target))
	if err != nil {
		return err
	}
	defer folder.Close()
	partial, err := os.CreateTemp(folder.Name(), ".agon-backup-*")
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
	defer partial.Close()

	name := url.URL{Scheme: "file", Path: source, RawQuery: "mode=rw&_pragma=busy_timeout(60000)"}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return err
	}
	defer db.Close()
	// One read transaction, unlike SQLite's backup API, which starts again at every write.
	if _, err := db.ExecContext(ctx, "VACUUM INTO ?", partial.Name()); err != nil {
		return err
	}
	if err := partial.Sync(); err != nil {
		return err
	}
	if err := os.Rename(partial.Name(), target); err != nil {
		return err
	}
	return folder.Sync()
}
