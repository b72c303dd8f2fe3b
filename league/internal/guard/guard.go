// Package guard names the protections that a seat can have, and tries each of
// them from inside a seat.
package guard

import "agon/hub"

// The guards. Their names are stored, so their text is fixed.
const (
	Files     hub.Guard = "files"
	Signals   hub.Guard = "signals"
	Network   hub.Guard = "network"
	Processes hub.Guard = "processes"
	Objects   hub.Guard = "ipc"
	Folder    hub.Guard = "folder"
	Temp      hub.Guard = "tmp"
	Loopback  hub.Guard = "loopback"
	User      hub.Guard = "user"
	Cores     hub.Guard = "cores"
	Memory    hub.Guard = "memory"
	Threads   hub.Guard = "threads"
	Disk      hub.Guard = "disk"
	Cgroup    hub.Guard = "cgroup"
)

// A Finding is what the trial of one guard showed.
type Finding struct {
	Guard   hub.Guard
	Promise string
	// Optional marks a guard that only tightens another.
	Optional bool
	// Breach is what happened that should not have. It is "" if the guard holds.
	Breach string
	// Remedy says how to get a guard that does not hold.
	Remedy string
}

const (
	getNamespaces = "allow user namespaces, on Linux 5.14 or later: sysctl user.max_user_namespaces=16384; on Debian also " +
		"kernel.unprivileged_userns_clone=1; on Ubuntu an AppArmor profile for agon with the rule userns"
	orLandlock   = getNamespaces + "; or boot Linux 5.13 or later with landlock in its lsm= list"
	getSeccomp   = "run it where a process may install seccomp filters with a listener, as outside a container"
	getProcFiles = "mount /proc without hidepid, on a kernel with CONFIG_PROC_CHILDREN"
	getCgroup    = "use agon-worker.service, or start it as: systemd-run --user --scope -p Delegate=yes agon ..."
)

// all lists the guards, as if each held.
var all = []Finding{
	{Guard: Files, Promise: "a bot cannot read, empty or change others' files", Remedy: orLandlock},
	{Guard: Signals, Promise: "a bot cannot signal others' processes", Remedy: getNamespaces},
	{Guard: Network, Promise: "a bot cannot connect to anything but its seat", Remedy: getNamespaces},
	{Guard: Processes, Promise: "a bot sees only its own processes", Remedy: getNamespaces},
	{Guard: Objects, Promise: "a bot's System V objects are its own, and end with its game", Remedy: getNamespaces},
	{Guard: Folder, Promise: "a bot can write in its own folder", Remedy: "set TMPDIR to a folder on a local disk that has room"},
	{Guard: Temp, Promise: "a bot has its own /tmp and /dev/shm", Remedy: getNamespaces},
	{Guard: Loopback, Promise: "a bot has its own sockets, and the course's host name leads to its seat", Remedy: getNamespaces},
	{Guard: User, Promise: "a bot's uid has a name", Remedy: getNamespaces},
	{Guard: Cores, Promise: "a bot cannot widen its set of cores", Remedy: getSeccomp},
	{Guard: Memory, Promise: "a bot over its limit on resident memory is ended", Remedy: getProcFiles},
	{Guard: Threads, Promise: "a bot over its limit on threads is ended", Remedy: getProcFiles},
	{Guard: Disk, Promise: "a bot over its limit on what it writes is ended", Remedy: "raise ulimit -f, and set TMPDIR to a folder that has room"},
	{Guard: Cgroup, Promise: "the kernel caps a bot's memory between samples", Remedy: getCgroup, Optional: true},
}
