package bundle

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// AddGame is like AddBot for the folder of a game. People run tournaments from
// inside that, so it leaves out databases, which would change its hash.
func (c *Cache) AddGame(dir string) (Hash, error) {
	return c.addBot(dir, readAnchored, func(name string, _ fs.FileInfo) bool {
		return !IsLitter(name) && !inDatabase(filepath.Join(dir, name))
	})
}

// inDatabase knows a database by the lock file that a run leaves beside it.
// Opening it to look would drop any lock that SQLite holds in this process.
func inDatabase(path string) bool {
	for _, suffix := range []string{"-wal", "-shm", "-journal", "-lock"} {
		path = strings.TrimSuffix(path, suffix)
	}
	lock, err := os.Lstat(path + "-lock")
	return err == nil && lock.Size() == 0
}
