package keeper

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/landlock-lsm/go-landlock/landlock"
	ll "github.com/landlock-lsm/go-landlock/landlock/syscall"
)

// A Confinement lists what a player may touch besides the system's folders.
type Confinement struct {
	Read  []string // files and folders, to read and to run
	Write string   // one folder
	Port  uint16   // the TCP port that it may connect to; 0 for none
}

// systemFolders are open to every confined player, for reading and running.
var systemFolders = []string{"/bin", "/etc", "/lib", "/lib32", "/lib64", "/proc", "/sbin", "/sys", "/usr"}

var devices = []string{"/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"}

// Opens reports whether a player under c could read path.
func (c Confinement) Opens(path string) bool {
	return slices.ContainsFunc(slices.Concat(c.Read, systemFolders), func(open string) bool { return Holds(open, path) })
}

// Holds reports whether path is dir or lies below it, with links followed.
// The path's last part need not exist.
func Holds(dir, path string) bool {
	below, err := filepath.Rel(resolve(dir), resolve(path))
	return err == nil && filepath.IsLocal(below)
}

func resolve(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return filepath.Join(resolve(filepath.Dir(path)), filepath.Base(path))
}

// MissingGuards names what this kernel cannot keep a confined player from.
func MissingGuards() []string {
	version, _ := ll.LandlockGetABIVersion()
	var missing []string
	for _, guard := range []struct {
		since int
		what  string
	}{
		{2, "reading and writing other files"},
		{4, "connecting to other ports"},
		{6, "signalling other processes"},
	} {
		if version < guard.since {
			missing = append(missing, guard.what)
		}
	}
	return missing
}

// ruleset returns a Landlock descriptor, or -1 where there is no Landlock.
func (c Confinement) ruleset() (fd int, flags uint32, err error) {
	rules := []landlock.Rule{
		landlock.RODirs(systemFolders...).IgnoreIfMissing(),
		landlock.RWFiles(devices...).IgnoreIfMissing(),
		landlock.RWDirs(c.Write).WithRefer(),
	}
	for _, path := range c.Read {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			rules = append(rules, landlock.RODirs(path))
		} else {
			rules = append(rules, landlock.ROFiles(path).IgnoreIfMissing())
		}
	}
	if c.Port != 0 {
		// Java binds to port 0, which lets the kernel choose, before it connects.
		rules = append(rules, landlock.ConnectTCP(c.Port), landlock.BindTCP(0))
	}
	return landlock.V6.BestEffort().NewRulesetFD(rules...)
}
