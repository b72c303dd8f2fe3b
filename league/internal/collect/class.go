package collect

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"agon/internal/hint"
	"agon/league/internal/collect/build"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/team"
)

// workFolder lies among the teams' folders. Its dot keeps it out of DIR/*.
const workFolder = ".agon-collect"

// A class is the folder that holds the teams' folders, locked for one run.
type class struct {
	dir     string
	info    fs.FileInfo
	lock    *os.File
	records map[string]team.Record // of earlier runs, by key
	others  []string               // the names of all else in the folder
}

func openClass(dir string) (c *class, err error) {
	c = &class{records: map[string]team.Record{}}
	if c.dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(c.work(""), 0o700); err != nil {
		return nil, err
	}
	if c.lock, err = os.OpenFile(c.work("lock"), os.O_RDWR|os.O_CREATE, 0o600); err != nil {
		return nil, err
	}
	if err := unix.Flock(int(c.lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		c.lock.Close()
		return nil, hint.With(fmt.Errorf("another agon collect is filling %s", dir), "wait for it to end")
	}
	removeAll(c.scratch()) // of a run that was killed
	if err := errors.Join(os.Mkdir(c.scratch(), 0o700), c.list()); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *class) work(name string) string { return filepath.Join(c.dir, workFolder, name) }
func (c *class) scratch() string         { return c.work("scratch") }
func (c *class) mirrors() string         { return c.work("git") }

func (c *class) close() {
	removeAll(c.scratch())
	unix.Flock(int(c.lock.Fd()), unix.LOCK_UN) // a child that is just starting shares the descriptor
	c.lock.Close()
}

// list takes a folder for ours only if its record has its name. A copy that
// staff made of a team's folder is theirs.
func (c *class) list() (err error) {
	if c.info, err = os.Stat(c.dir); err != nil {
		return err
	}
	entries, err := os.ReadDir(c.dir)
	for _, entry := range entries {
		if record, collected, _ := team.Read(filepath.Join(c.dir, entry.Name())); collected && entry.IsDir() && record.Team == entry.Name() {
			c.records[record.Stamps.Key] = record
		} else {
			c.others = append(c.others, entry.Name())
		}
	}
	return err
}

// place moves a finished folder to its team's name. The folder that was there
// is dropped, unless someone has changed it.
func (c *class) place(root *os.Root, record team.Record, journal *build.Journal) error {
	record.Stamps.Output = outputStamp(root)
	if err := team.Write(root, record, journal.Log); err != nil {
		return err
	}
	home := filepath.Join(c.dir, record.Team)
	if earlier, known := c.records[record.Stamps.Key]; known {
		old, err := os.OpenRoot(home)
		if err != nil {
			return err
		}
		defer old.Close()
		edited, parent := outputStamp(old) != earlier.Stamps.Output, c.scratch()
		if edited {
			parent = c.work("edited")
		}
		if err := os.MkdirAll(parent, 0o700); err != nil {
			return err
		}
		aside, err := os.MkdirTemp(parent, "")
		if err != nil {
			return err
		}
		if err := os.Rename(home, filepath.Join(aside, record.Team)); err != nil {
			return err
		}
		if edited {
			journal.Note("its folder had been edited, and is kept as " + filepath.Join(aside, record.Team))
		} else {
			defer removeAll(aside)
		}
	}
	return os.Rename(root.Name(), home) // which never replaces a folder or a file by a folder
}

// outputStamp changes when a file in a team's folder does.
func outputStamp(root *os.Root) string {
	sum := sha256.New()
	unpack.Walk(root, func(name string, found fs.DirEntry) error {
		if unpack.IsLitter(name) {
			return fs.SkipDir
		}
		if info, err := root.Lstat(name); err == nil && !info.IsDir() {
			fmt.Fprintf(sum, "%q %d %d\n", name, info.Size(), info.ModTime().UnixNano())
		}
		return nil
	})
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// removeAll also removes the folders that a build has closed to their owner.
func removeAll(dir string) {
	if os.RemoveAll(dir) == nil {
		return
	}
	filepath.WalkDir(dir, func(path string, found fs.DirEntry, err error) error {
		if err == nil && found.IsDir() {
			os.Chmod(path, 0o700)
		}
		return nil
	})
	os.RemoveAll(dir)
}
