package keeper

import (
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	maxOpenFiles = 1024
	// threadSlack is how far past a sampled thread limit the kernel lets a
	// player go, so that sampling names the limit but a fork bomb stays small.
	threadSlack = 64
)

var minimalEnv = []string{"PATH=/usr/local/bin:/usr/bin:/bin", "LANG=C.UTF-8"}

// wantsNamespace is true where only a user namespace can give the player a
// thread count of its own. Root's processes are never counted.
func (p Plan) wantsNamespace() bool {
	return p.Limits.Threads > 0 && p.User == nil && os.Geteuid() != 0
}

func ownNamespace() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: os.Geteuid(), HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: os.Getegid(), HostID: os.Getegid(), Size: 1}},
	}
}

// trampolineInNamespace reports whether ownNamespace took effect.
func trampolineInNamespace() bool {
	mapping, _ := os.ReadFile("/proc/self/uid_map")
	own, _ := os.Readlink("/proc/self/ns/user")
	keepers, _ := os.Readlink(fmt.Sprintf("/proc/%d/ns/user", os.Getppid()))
	return strings.HasSuffix(string(mapping), " 1\n") && own != keepers
}

type rlimit struct {
	resource int
	value    uint64
}

func (p Plan) rlimits() []rlimit {
	limits := []rlimit{{unix.RLIMIT_CORE, 0}, {unix.RLIMIT_NOFILE, maxOpenFiles}}
	switch {
	case p.Limits.Threads > 0 && p.User != nil:
		limits = append(limits, rlimit{unix.RLIMIT_NPROC, uint64(p.Limits.Threads)})
	case p.wantsNamespace() && trampolineInNamespace():
		limits = append(limits, rlimit{unix.RLIMIT_NPROC, uint64(p.Limits.Threads) + threadSlack})
	}
	if p.Limits.File > 0 {
		limits = append(limits, rlimit{unix.RLIMIT_FSIZE, uint64(p.Limits.File)})
	}
	if p.Limits.Memory > 0 {
		limits = append(limits, rlimit{unix.RLIMIT_DATA, uint64(p.Limits.Memory)})
	}
	for i, limit := range limits {
		var current unix.Rlimit
		if unix.Getrlimit(limit.resource, &current) == nil {
			limits[i].value = min(limit.value, current.Max)
		}
	}
	return limits
}

// trampolineMain execs the player, and returns only if it cannot. It changes
// the calling thread alone, which is the one that the exec keeps. Under the
// limits the Go runtime could get neither memory nor threads, so everything
// is prepared before they are set.
func trampolineMain(plan Plan) launch {
	debug.SetGCPercent(-1)
	keeper := os.Getppid()
	path, err := unix.BytePtrFromString(plan.Path)
	argv, argErr := syscall.SlicePtrFromStrings(plan.Args)
	env, envErr := syscall.SlicePtrFromStrings(slices.Concat(minimalEnv, plan.Env))
	if err != nil || argErr != nil || envErr != nil {
		return launch{Errno: unix.EINVAL}
	}
	limits := plan.rlimits()
	if err := trampolineRestrict(plan); err != nil {
		return launch{Failure: err.Error()}
	}
	// A change of uid clears Pdeathsig, so it comes after.
	unix.Prctl(unix.PR_SET_PDEATHSIG, uintptr(unix.SIGKILL), 0, 0, 0)
	if os.Getppid() != keeper {
		return launch{Failure: "the keeper is gone"}
	}
	for _, limit := range limits {
		value := unix.Rlimit{Cur: limit.value, Max: limit.value}
		_, _, errno := unix.RawSyscall6(unix.SYS_PRLIMIT64, 0, uintptr(limit.resource), uintptr(unsafe.Pointer(&value)), 0, 0, 0)
		if errno != 0 {
			return launch{Failure: "cannot set a limit: " + errno.Error()}
		}
	}
	_, _, errno := unix.RawSyscall(unix.SYS_EXECVE,
		uintptr(unsafe.Pointer(path)), uintptr(unsafe.Pointer(&argv[0])), uintptr(unsafe.Pointer(&env[0])))
	return launch{Errno: errno}
}

func trampolineRestrict(plan Plan) error {
	if plan.Dir != "" {
		if err := os.Chdir(plan.Dir); err != nil {
			return err
		}
	}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return os.NewSyscallError("prctl", err)
	}
	if plan.Confinement != nil {
		if err := plan.Confinement.trampolineApply(); err != nil {
			return fmt.Errorf("cannot confine the player: %w", err)
		}
	}
	if plan.User != nil {
		if err := plan.User.trampolineBecome(); err != nil {
			return fmt.Errorf("cannot change to uid %d: %w", plan.User.UID, err)
		}
	}
	// A hub that got CAP_SETUID from systemd must not pass it on.
	unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0)
	return nil
}
