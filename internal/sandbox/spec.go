// Package sandbox starts an untrusted program in a small machine of its own,
// made of Linux namespaces, and measures what it uses. Landlock and seccomp are
// a second layer there, and the only one where namespaces are denied.
//
// Most of the work is done between a fork and an exec, where Go code cannot
// run. So it is prepared as a script of system calls, which the child carries out.
package sandbox

import (
	"path/filepath"
	"slices"
)

// A Command is a program to start, and the limits that the kernel puts on it.
type Command struct {
	Path      string
	Args, Env []string
	Dir       string // "" for ours or, if a sandbox hides that, the program's folder
	Stdio     []int
	User      *User // nil keeps ours
	Limits    Limits
	// LimitData also puts Limits.Memory on what each process reserves.
	LimitData bool
	Spec      *Spec // nil for no sandbox
}

// A User is an identity with no other groups.
type User struct {
	UID, GID uint32
}

// Limits bound a whole process tree. Zero means no limit.
type Limits struct {
	Threads int
	Memory  int64 // bytes that are resident
	File    int64 // bytes in one file
	Disk    int64 // bytes in all that it writes; needs a Spec
}

// ThreadsPerCore is how much of a thread limit is kept for each core that a program is told of.
const ThreadsPerCore = 8

// A Spec says what is in a program's sandbox.
type Spec struct {
	// Machine gives it namespaces. Without them it shares the host, and
	// Scratch is an empty folder that is to hold its files.
	Machine bool
	Scratch string

	// Layers are the folders, uppermost first, that its own folder starts as.
	// They are never changed.
	Layers []string
	// Keep, in place of Layers, is a folder whose changes outlast the program.
	Keep string
	// Files are written into its folder, over any of the same name.
	Files map[string][]byte
	// Aliases maps more paths to names in its folder, "." for the whole. Without
	// a machine those paths are opened for reading, as they are.
	Aliases map[string]string
	Read    []string // files and folders, to read and to run
	Write   []string // more folders to write in, without a machine

	// Port is where it finds its seat on loopback; 0 for nowhere. A machine
	// has its own listener there. Without one, UsualPort leads there too.
	Port, UsualPort uint16
	Hosts           []string // more names for loopback, in a machine

	// Linger lets what the program started go on after it has exited with status 0.
	Linger bool

	Cores  []int  // nil for all of ours
	Cgroup string // the delegated cgroup below which it gets its own, if any
	Off    Off
}

// Off leaves protections out: for kernels that refuse them, and for tests.
type Off struct {
	Seccomp    bool
	Supervisor bool
	// LandlockFrom is the first version of Landlock not to use; 0 uses all.
	LandlockFrom int
}

// The places in a machine, and the name of its user.
const (
	machineHome = "/bot"
	machineTemp = "/tmp"
	UserName    = "bot"
)

// systemFolders are open to every program, for reading and running.
var systemFolders = []string{"/bin", "/etc", "/lib", "/lib32", "/lib64", "/sbin", "/sys", "/usr"}

var devices = []string{"/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"}

// SystemFolders lists what every program may read.
func SystemFolders() []string { return append(slices.Clone(systemFolders), "/proc") }

// Home is the path at which the program finds its folder.
func (s *Spec) Home() string {
	switch {
	case s.Machine:
		return machineHome
	case s.Keep != "":
		return s.Keep
	}
	return filepath.Join(s.Scratch, machineHome)
}

// Temp is the path of the program's folder for temporary files.
func (s *Spec) Temp() string {
	switch {
	case !s.Machine:
		return filepath.Join(s.Scratch, machineTemp)
	case slices.Contains(s.Read, machineTemp): // the host's then lies over its own
		return "/var/tmp"
	}
	return machineTemp
}

// writable lists the host's folders that the program may write in.
func (s *Spec) writable() []string {
	return slices.DeleteFunc(slices.Concat([]string{s.Scratch, s.Keep}, s.Write), func(dir string) bool { return dir == "" })
}
