package keeper

import (
	"path/filepath"
	"slices"

	"agon/internal/sandbox"
)

// A Confinement lists what a player may touch besides the system's folders.
type Confinement struct {
	Read  []string // files and folders, to read and to run
	Write string   // one folder
	Port  uint16   // the TCP port that it may connect to; 0 for none
}

// Opens reports whether a player under c could read path.
func (c Confinement) Opens(path string) bool {
	return slices.ContainsFunc(slices.Concat(c.Read, sandbox.SystemFolders()), func(open string) bool { return Holds(open, path) })
}

// Holds reports whether path is dir or lies below it, with links followed.
// The path's last part need not exist.
func Holds(dir, path string) bool {
	return sandbox.Holds(resolve(dir), resolve(path))
}

func resolve(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return filepath.Join(resolve(filepath.Dir(path)), filepath.Base(path))
}

// MissingGuards names what this kernel's Landlock, by itself, cannot keep a player from.
func MissingGuards() []string {
	version := sandbox.LandlockVersion()
	var missing []string
	for _, guard := range []struct {
		since int
		what  string
	}{
		{1, "reading and writing other files"},
		{4, "connecting to other ports"},
		{6, "signalling other processes"},
	} {
		if version < guard.since {
			missing = append(missing, guard.what)
		}
	}
	return missing
}

func (c Confinement) spec() *sandbox.Spec {
	return &sandbox.Spec{Read: c.Read, Write: []string{c.Write}, Port: c.Port}
}
