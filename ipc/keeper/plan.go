// Package keeper runs an untrusted player under limits and always ends its
// whole process tree.
//
// The hub starts its own executable again as the keeper, a subreaper that
// lives as long as the player. The keeper starts that executable once more as
// the trampoline, which puts the limits on itself and execs the player. Both
// take over in this package's init, before the program's heavier packages
// have started. Functions are named after the process they run in.
package keeper

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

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

// launch is the trampoline's, and then the keeper's, word on how starting
// went. It is empty after success.
type launch struct {
	Errno   unix.Errno // from exec
	Failure string     // ours
}

// The keeper and the trampoline have the player's stdin, stdout and stderr,
// and these two descriptors.
const (
	planFD    = 3 // a memfd that holds the Plan
	controlFD = 4 // to the parent; the keeper ends the player when it closes
)

const (
	keeperFlag     = "--keeper"
	trampolineFlag = "--trampoline"
	planSeals      = unix.F_SEAL_WRITE | unix.F_SEAL_GROW | unix.F_SEAL_SHRINK
)

func init() {
	if len(os.Args) != 2 || os.Args[1] != keeperFlag && os.Args[1] != trampolineFlag {
		return
	}
	plan, ok := inheritedPlan()
	if !ok {
		return // a person typed the flag, and the program will refuse it
	}
	unix.CloseOnExec(planFD)
	unix.CloseOnExec(controlFD)
	parent := os.NewFile(controlFD, "control")
	if os.Args[1] == keeperFlag {
		keeperMain(plan, parent)
	} else {
		json.NewEncoder(parent).Encode(trampolineMain(plan))
	}
	os.Exit(0)
}

// share puts the plan in a memfd, which unlike argv other users cannot read.
func (p Plan) share() (*os.File, error) {
	fd, err := unix.MemfdCreate("agon-plan", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	file := os.NewFile(uintptr(fd), "plan")
	if err = json.NewEncoder(file).Encode(p); err == nil {
		_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, planSeals)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

// planFile is global so that no finalizer closes the descriptor.
var planFile *os.File

func inheritedPlan() (plan Plan, ok bool) {
	if seals, err := unix.FcntlInt(planFD, unix.F_GET_SEALS, 0); err != nil || seals&planSeals != planSeals {
		return plan, false
	}
	planFile = os.NewFile(planFD, "plan")
	return plan, json.NewDecoder(io.NewSectionReader(planFile, 0, 1<<24)).Decode(&plan) == nil
}
