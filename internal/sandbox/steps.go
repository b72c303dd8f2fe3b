package sandbox

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

const (
	maxOpenFiles = 1024
	// threadSlack is how far past a sampled thread limit the kernel lets a
	// program go, so that sampling names the limit but a fork bomb stays small.
	threadSlack = 64
	// diskSlack does the same for the disk limit.
	diskSlack = 1 << 20
	// The kernel keeps one allowance of queued signals, and one of message
	// queues, for all of a user's namespaces. Each gets a part of them.
	maxQueuedSignals = 256
	maxQueueBytes    = 256 << 10
)

// script prepares the way from the fork to the exec.
func (p *Process) script(socket int, inUserNamespace bool) (*script, error) {
	s, spec := &script{}, p.command.Spec
	for to, from := range p.command.Stdio {
		s.add("pass a descriptor", unix.SYS_DUP3, uintptr(from), uintptr(to))
	}
	if fd(socket) != parentFD {
		s.add("pass a descriptor", unix.SYS_DUP3, uintptr(socket), parentFD, unix.O_CLOEXEC)
	}
	if p.isMachine() {
		if err := p.buildMachine(s); err != nil {
			return nil, err
		}
		s.add("start the program's process", unix.SYS_CLONE, uintptr(unix.SIGCHLD))
	}
	if spec == nil {
		s.add("make a process group", unix.SYS_SETPGID)
	} else {
		// That leaves our terminal, and many kernels share a core out by session.
		s.add("make a session", unix.SYS_SETSID)
		s.pin(spec.Cores)
	}
	if dir := p.command.Dir; dir != "" {
		s.add("enter "+dir, unix.SYS_CHDIR, s.text(dir))
	} else if dir, err := os.Getwd(); err == nil && p.isMachine() {
		s.add("", unix.SYS_CHDIR, s.text(machineHome))
		s.add("", unix.SYS_CHDIR, s.text(dir))
	}
	s.add("give up privileges", unix.SYS_PRCTL, unix.PR_SET_NO_NEW_PRIVS, 1)
	if spec != nil {
		s.landlock(spec)
	}
	if !p.isMachine() {
		s.become(p.command.User)
	}
	// A hub that got CAP_SETUID from systemd must not pass it on.
	s.add("", unix.SYS_PRCTL, unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_CLEAR_ALL)
	if spec != nil && !spec.Off.Seccomp && auditArch != 0 {
		if err := s.seccomp(spec, p.command.User == nil); err != nil {
			return nil, err
		}
	}
	s.limitAll(p.command, inUserNamespace)
	s.add("unblock signals", unix.SYS_RT_SIGPROCMASK, unix.SIG_SETMASK, address(s, new(uint64)), 0, 8)
	s.add("exec", unix.SYS_EXECVE, s.text(p.command.Path), s.texts(p.command.Args), s.texts(p.command.Env))
	return s, s.err
}

// become changes to the user, if there is one, and ties the child's life to
// its parent's. A change of uid would undo that, so it comes first.
func (s *script) become(user *User) {
	if user != nil {
		what, uid, gid := fmt.Sprint("change to uid ", user.UID), uintptr(user.UID), uintptr(user.GID)
		s.add(what, unix.SYS_SETGROUPS)
		s.add(what, unix.SYS_SETRESGID, gid, gid, gid)
		s.add(what, unix.SYS_SETRESUID, uid, uid, uid)
	}
	s.add("follow the keeper", unix.SYS_PRCTL, unix.PR_SET_PDEATHSIG, uintptr(unix.SIGKILL))
}

func (s *script) pin(cores []int) {
	if len(cores) == 0 {
		return
	}
	set := new(unix.CPUSet)
	for _, core := range cores {
		set.Set(core)
	}
	s.add("choose its cores", unix.SYS_SCHED_SETAFFINITY, 0, cpuSetSize, address(s, set))
}

func (s *script) limitAll(c Command, inUserNamespace bool) {
	s.limit(unix.RLIMIT_CORE, 0)
	s.limit(unix.RLIMIT_NOFILE, maxOpenFiles)
	// The kernel counts threads for each uid in each user namespace.
	switch threads := int64(c.Limits.Threads); {
	case threads == 0:
	case c.User != nil && c.LimitData:
		s.limit(unix.RLIMIT_NPROC, threads)
	case c.User != nil || inUserNamespace:
		s.limit(unix.RLIMIT_NPROC, threads+threadSlack)
	}
	if c.Limits.File > 0 {
		s.limit(unix.RLIMIT_FSIZE, c.Limits.File)
	} else if c.Limits.Disk > 0 && !c.Spec.Machine {
		s.limit(unix.RLIMIT_FSIZE, c.Limits.Disk+diskSlack)
	}
	if c.Limits.Memory > 0 && c.LimitData {
		s.limit(unix.RLIMIT_DATA, c.Limits.Memory)
	}
	if c.Spec != nil {
		s.limit(unix.RLIMIT_SIGPENDING, maxQueuedSignals)
		s.limit(unix.RLIMIT_MSGQUEUE, maxQueueBytes)
		s.limit(unix.RLIMIT_RTPRIO, 0)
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
