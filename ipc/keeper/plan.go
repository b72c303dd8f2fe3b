// Package keeper runs an untrusted player under limits and always ends its
// whole process tree.
//
// The hub starts its own executable again as the keeper, which takes over in
// this package's init. A keeper is a subreaper that holds one player at a
// time. It starts each through internal/sandbox, samples it, and kills it when
// it is over a limit. Functions are named after the process they run in.
package keeper

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/sandbox"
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
	// Sandbox, if set, takes the place of Confinement. With it, Limits.Memory
	// is only on what is resident; without, on what a process reserves too.
	Sandbox *sandbox.Spec
	// Scratch, if set, is a folder that the keeper removes when the player
	// has ended, even if the hub has been killed.
	Scratch string
}

var minimalEnv = []string{"PATH=/usr/local/bin:/usr/bin:/bin", "LANG=C.UTF-8"}

// Environ returns all the variables that the player gets.
func (p Plan) Environ() (kept []string) {
	env := slices.Concat(minimalEnv, p.Env)
	for i, variable := range env {
		name := variable[:strings.Index(variable, "=")+1]
		if !slices.ContainsFunc(env[i+1:], func(later string) bool { return strings.HasPrefix(later, name) }) {
			kept = append(kept, variable)
		}
	}
	return kept
}

func (p Plan) command(stdio []int) sandbox.Command {
	c := sandbox.Command{
		Path: p.Path, Args: p.Args, Env: p.Environ(), Dir: p.Dir, Stdio: stdio,
		User: (*sandbox.User)(p.User), Limits: sandbox.Limits(p.Limits), LimitData: p.Sandbox == nil, Spec: p.Sandbox,
	}
	if c.Spec == nil && p.Confinement != nil {
		c.Spec = p.Confinement.spec()
	}
	if c.Spec == nil {
		c.Limits.Disk = 0
	}
	return c
}

// Limits bound a player's whole process tree. Zero means no limit.
type Limits struct {
	// Threads counts processes and threads.
	Threads int   `json:"threads"`
	Memory  int64 `json:"memory"`         // bytes
	File    int64 `json:"file_size"`      // bytes in one file that it writes
	Disk    int64 `json:"disk,omitempty"` // bytes in all that a confined player writes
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
	Peak   int64         // bytes, the most that a sample found in the whole tree
	// Over names the limit that it passed, if any.
	Over string
	// Ended is when it ended, or was killed, on the clock that Now reads.
	Ended time.Duration
}

// Now reads a steady clock that the hub and its keepers share.
func Now() time.Duration {
	var now unix.Timespec
	unix.ClockGettime(unix.CLOCK_MONOTONIC, &now)
	return time.Duration(now.Nano())
}

// A StartError means that the player's own file could not be run.
type StartError struct {
	Reason string
}

func (e *StartError) Error() string { return e.Reason }
