package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestBackupDuringARun(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.agon("run", "austerity", "shenzi", "banzai", "--clock", "1m", "--name", "finished")
	run := l.start("run", "austerity", "shenzi", "banzai", "--clock", "1m", "--rounds", "50000", "--jobs", "1")
	stored := func(args ...string) string {
		p := l.start(append([]string{"games", "--format", "csv", "--name", "austerity"}, args...)...)
		p.Wait()
		return p.Stdout.String()
	}
	var before string
	testkit.Eventually(t, "a stored game", func() bool { before = stored(); return strings.Count(before, "\n") > 2 })

	copied := filepath.Join(t.TempDir(), "it's a copy?.db")
	for range 2 { // the second replaces the first
		testkit.Start(t, l.env, "sh", "-c", `umask 0; exec agon backup "$0"`, copied).Expect(0)
	}
	if run.Exited() {
		t.Error("the run ended")
	}
	files, _ := filepath.Glob(filepath.Join(filepath.Dir(copied), "*"))
	if info, err := os.Stat(copied); err != nil || info.Mode() != 0o600 || len(files) != 1 {
		t.Errorf("the copy is %v (%v), among %q", info, err, files)
	}
	if inCopy := stored("--db", copied); !strings.HasPrefix(inCopy, before) || !strings.HasPrefix(stored(), inCopy) {
		t.Errorf("the copy has\n%s\nand before it was made the database had\n%s", inCopy, before)
	}
	if l.agon("standings", "--name", "finished", "--db", copied) != l.agon("standings", "--name", "finished") {
		t.Error("the finished tournament differs in the copy")
	}
	backwards := l.start("backup", "--db", copied, filepath.Join(l.dir, "agon.db")).Expect(1)
	backwards.Await(&backwards.Stderr, "is a database in use")
}

func TestBackupTheWrongWayRoundKeepsTheDatabase(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	copied := filepath.Join(l.dir, "copy.db")
	l.agon("run", "austerity", "shenzi", "ed", "--points", "1", "--clock", "1m")
	l.agon("backup", copied)
	l.agon("run", "austerity", "shenzi", "ed", "--points", "1", "--clock", "1m", "--name", "later")
	backwards := l.start("backup", "--db", copied, filepath.Join(l.dir, "agon.db")).Expect(1)
	backwards.Await(&backwards.Stderr, "tournaments have been played in it")
	l.agon("standings", "--name", "later")

	// A backup that has only been read is still a backup.
	l.agon("standings", "--db", copied)
	l.agon("backup", copied)
	l.agon("standings", "--db", copied, "--name", "later")
}

func TestBackupLosesNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	released, _ := os.ReadFile("testdata/version1.db")
	db, earlier := testkit.File(t, l.dir, "agon.db", string(released)), filepath.Join(l.dir, "backups", "earlier.db")
	notes := testkit.File(t, l.dir, "backups/notes.txt", "mine")
	l.agon("backup", earlier)
	copied, _ := os.ReadFile(earlier)
	const schemaVersion = 63 // its offset in SQLite's header
	if now, _ := os.ReadFile(db); !bytes.Equal(now, released) || copied[schemaVersion] != 1 {
		t.Error("the backup migrated a released database")
	}

	for target, message := range map[string]string{
		db: "belongs to the database itself", db + "-wal": "belongs to the database itself",
		notes: "is not an Agon database", l.dir: "is not an Agon database", l.dir + "/missing/copy.db": "missing/copy.db: no such file",
		l.dir + "/new/": "names a folder",
	} {
		p := l.start("backup", target).Expect(1)
		p.Await(&p.Stderr, message)
	}
	p := testkit.Start(t, l.env, "sh", "-c", `trap "" XFSZ; ulimit -f 70; exec agon backup "$0"`, earlier).Expect(1)
	p.Await(&p.Stderr, "cannot copy")
	files, _ := filepath.Glob(filepath.Join(l.dir, "backups", "*"))
	if kept, _ := os.ReadFile(earlier); !bytes.Equal(kept, copied) || len(files) != 2 {
		t.Errorf("a backup that ran out of room left %q, or changed the earlier one", files)
	}
}
