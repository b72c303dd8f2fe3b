// Package keeper runs an untrusted player under limits and always ends its
// whole process tree.
//
// The hub starts its own executable again as the keeper, which takes over in
// this package's init. A keeper is a subreaper that holds one player at a
// time. For each it forks a trampoline, which puts the limits on itself and
// execs the player. Functions are named after the process they run in.
package keeper

import (
	"fmt"
	"strings"
	"time"

	"agon/ipc"
)

// A Plan says what to run and how to hold it.
type Plan struct {
	Path   string   // absolute, or relative to Dir
	Args   []string // from argv[0]
	Dir    string   // the working folder; "" keeps ours
	Env    []string // added to the minimal environment; nothing is inherited
	User   *User    // nil keeps ours
	Limits Limits
	// Confinement, if set, closes everything that it does not open.
	Confinement *Confinement
	// Scratch, if set, is a folder that the keeper removes when the player
	// has ended, even if the hub has been killed.
	Scratch string
}

// Limits bound a player's whole process tree. Zero means no limit.
type Limits struct {
	// Threads counts processes and threads. The kernel counts them per uid,
	// so it enforces this limit only for a Plan with a User of its own.
	Threads int   `json:"threads"`
	Memory  int64 `json:"memory"`    // bytes
	File    int64 `json:"file_size"` // bytes in one file that it writes
}

func (l Limits) String() string {
	var parts []string
	if l.Threads > 0 {
		parts = append(parts, fmt.Sprintf("%d threads", l.Threads))
	}
	if l.Memory > 0 {
		parts = append(parts, fmt.Sprintf("%d MiB of memory", l.Memory>>20))
	}
	if len(parts) == 0 {
		return "none"
	}
	return strings.Join(parts, ", ")
}

// A Report is the keeper's account of a player that has ended.
type Report struct {
	Exit   ipc.Exit
	Killed bool          // by the keeper, rather than ending on its own
	CPU    time.Duration // of the whole tree
	MaxRSS int64         // bytes, of its largest process
}

// A StartError means that the player's own file could not be run.
type StartError struct {
	Reason string
}

func (e *StartError) Error() string { return e.Reason }
