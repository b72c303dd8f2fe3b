package keeper

import (
	"fmt"
	"os"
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

// A script is every system call of a trampoline, with its arguments prepared.
// The last is the exec.
type script struct {
	steps   []step
	memory  []unsafe.Pointer // keeps the arguments alive, and on the heap
	ruleset int              // a descriptor to close, or -1
}

type step struct {
	what string // for an error; "" if failing does not matter
	trap uintptr
	args [4]uintptr
}

func (s *script) add(what string, trap uintptr, args ...uintptr) {
	next := step{what: what, trap: trap}
	copy(next.args[:], args)
	s.steps = append(s.steps, next)
}

func address[T any](s *script, value *T) uintptr {
	s.memory = append(s.memory, unsafe.Pointer(value))
	return uintptr(unsafe.Pointer(value))
}

func (s *script) close() {
	if s.ruleset >= 0 {
		unix.Close(s.ruleset)
	}
}

// wantsNamespace is true where only a user namespace can give the player a
// thread count of its own. Root's processes are never counted.
func (p Plan) wantsNamespace() bool {
	return p.Limits.Threads > 0 && p.User == nil && os.Geteuid() != 0
}

// keeperWriteScript prepares the way from the fork to the player's exec.
func keeperWriteScript(plan Plan, stdio []int, inNamespace bool) (*script, error) {
	s := &script{ruleset: -1}
	words, err := syscall.SlicePtrFromStrings([]string{plan.Path, plan.Dir})
	argv, argErr := syscall.SlicePtrFromStrings(plan.Args)
	env, envErr := syscall.SlicePtrFromStrings(lastWins(slices.Concat(minimalEnv, plan.Env)))
	if err != nil || argErr != nil || envErr != nil {
		return s, fmt.Errorf("cannot run %q: a NUL byte is in its command", plan.Path)
	}
	s.add("make a process group", unix.SYS_SETPGID)
	for to, from := range stdio {
		s.add("pass a descriptor", unix.SYS_DUP3, uintptr(from), uintptr(to))
	}
	if plan.Dir != "" {
		s.add("enter "+plan.Dir, unix.SYS_CHDIR, address(s, words[1]))
	}
	s.add("give up privileges", unix.SYS_PRCTL, unix.PR_SET_NO_NEW_PRIVS, 1)
	if plan.Confinement != nil {
		if err := s.confine(*plan.Confinement); err != nil {
			return s, fmt.Errorf("cannot confine the player: %w", err)
		}
	}
	if plan.User != nil {
		what, uid, gid := fmt.Sprint("change to uid ", plan.User.UID), uintptr(plan.User.UID), uintptr(plan.User.GID)
		for _, fd := range stdio {
			// Opening /dev/stderr is opening the pipe again, which only its owner may.
			if stat := new(unix.Stat_t); unix.Fstat(fd, stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFIFO {
				s.add("", unix.SYS_FCHOWN, uintptr(fd), uid, gid)
			}
		}
		s.add(what, unix.SYS_SETGROUPS)
		s.add(what, unix.SYS_SETRESGID, gid, gid, gid)
		s.add(what, unix.SYS_SETRESUID, uid, uid, uid)
	}
	// A hub that got CAP_SETUID from systemd must not pass it on.
	s.add("", unix.SYS_PRCTL, unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_CLEAR_ALL)
	// A change of uid clears Pdeathsig, and must not find the thread limit set.
	s.add("follow the keeper", unix.SYS_PRCTL, unix.PR_SET_PDEATHSIG, uintptr(unix.SIGKILL))
	s.limitAll(plan, inNamespace)
	s.add("unblock signals", unix.SYS_RT_SIGPROCMASK, unix.SIG_SETMASK, address(s, new(uint64)), 0, 8)
	s.add("exec", unix.SYS_EXECVE, address(s, words[0]), address(s, &argv[0]), address(s, &env[0]))
	return s, nil
}

// lastWins drops the variables that a later one overrides.
func lastWins(env []string) (kept []string) {
	for i, variable := range env {
		name := variable[:strings.Index(variable, "=")+1]
		if !slices.ContainsFunc(env[i+1:], func(later string) bool { return strings.HasPrefix(later, name) }) {
			kept = append(kept, variable)
		}
	}
	return kept
}

func (s *script) confine(c Confinement) error {
	ruleset, flags, err := c.ruleset()
	if err != nil {
		return err
	}
	if s.ruleset = ruleset; ruleset >= 0 {
		s.add("apply Landlock", unix.SYS_LANDLOCK_RESTRICT_SELF, uintptr(ruleset), uintptr(flags))
	}
	program, err := filterProgram()
	if program != nil {
		// Without SPEC_ALLOW some kernels slow a filtered process down.
		s.add("filter system calls", unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW, address(s, program))
	}
	return err
}

func (s *script) limitAll(plan Plan, inNamespace bool) {
	s.limit(unix.RLIMIT_CORE, 0)
	s.limit(unix.RLIMIT_NOFILE, maxOpenFiles)
	switch threads := int64(plan.Limits.Threads); {
	case threads > 0 && plan.User != nil:
		s.limit(unix.RLIMIT_NPROC, threads)
	case inNamespace:
		s.limit(unix.RLIMIT_NPROC, threads+threadSlack)
	}
	if plan.Limits.File > 0 {
		s.limit(unix.RLIMIT_FSIZE, plan.Limits.File)
	}
	if plan.Limits.Memory > 0 {
		s.limit(unix.RLIMIT_DATA, plan.Limits.Memory)
	}
}

// limit sets a limit to value, or to our own hard limit if that is lower.
func (s *script) limit(resource int, value int64) {
	limit := &unix.Rlimit{Max: unix.RLIM_INFINITY}
	unix.Getrlimit(resource, limit)
	limit.Max = min(limit.Max, uint64(value))
	limit.Cur = limit.Max
	s.add("set a limit", unix.SYS_PRLIMIT64, 0, uintptr(resource), address(s, limit))
}
