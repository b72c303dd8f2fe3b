package sandbox

import (
	"os"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/net/bpf"
	"golang.org/x/sys/unix"
)

// seccomp writes the step that installs the filter and, where that asks a
// supervisor, the step that passes the listener on.
func (s *script) seccomp(spec *Spec, sameUser bool) error {
	const x32Calls = 0x40000000
	filter := slices.Concat(
		rule{bpf.LoadAbsolute{Off: archOffset, Size: 4}, bpf.JumpIf{Cond: bpf.JumpEqual, Val: auditArch, SkipTrue: 1}}, absent,
		rule{bpf.LoadAbsolute{Off: callOffset, Size: 4}, bpf.JumpIf{Cond: bpf.JumpLessThan, Val: x32Calls, SkipTrue: 1}}, absent,
		commonRules(spec))
	if spec.Machine {
		// Other families, such as vsock, lead out of a network namespace.
		filter = append(filter, on(unix.SYS_SOCKET, unless(deny, 0, anyBits, unix.AF_UNIX, unix.AF_INET, unix.AF_INET6, unix.AF_NETLINK))...)
	} else {
		filter = slices.Concat(filter, supervisedRules(spec, sameUser), hostRules(spec, sameUser))
	}
	program, err := bpf.Assemble(append(filter, allow...))
	if err != nil {
		return err
	}
	fprog := address(s, &unix.SockFprog{Len: uint16(len(program)), Filter: (*unix.SockFilter)(unsafe.Pointer(&program[0]))})
	// Without SPEC_ALLOW some kernels slow a filtered process down.
	const what, flags = "filter system calls", unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
	if spec.Machine || spec.Off.Supervisor {
		s.add(what, unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, fprog)
	} else {
		s.send(what, s.addInto(tempFD, what, unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags|listenerFlags(), fprog))
	}
	return nil
}

// listenerFlags asks, where the kernel can, that a signal does not interrupt a
// call that the supervisor is carrying out. With valid flags, no filter is EFAULT.
var listenerFlags = sync.OnceValue(func() uintptr {
	const both = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
	if _, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, both, 0); errno == unix.EFAULT {
		return both
	}
	return unix.SECCOMP_FILTER_FLAG_NEW_LISTENER
})

// commonRules closes what no namespace separates, and new user namespaces, in
// which a program could mount more space. A filter cannot read a set of cores,
// so a pinned program's choice of cores is ignored.
func commonRules(spec *Spec) rule {
	noUserNamespace := unless(deny, 0, unix.CLONE_NEWUSER, 0)
	rules := slices.Concat(
		onEach(absent, unix.SYS_IO_URING_SETUP, unix.SYS_CLONE3, unix.SYS_KEYCTL, unix.SYS_ADD_KEY, unix.SYS_REQUEST_KEY),
		on(unix.SYS_CLONE, noUserNamespace), on(unix.SYS_UNSHARE, noUserNamespace))
	if len(spec.Cores) > 0 {
		rules = append(rules, on(unix.SYS_SCHED_SETAFFINITY, pretend)...)
	}
	return rules
}

// supervisedRules lists the calls that a supervisor decides on.
func supervisedRules(spec *Spec, sameUser bool) rule {
	if spec.Off.Supervisor {
		return nil
	}
	rules := onEach(ask, systemVCalls...)
	if sameUser || os.Geteuid() == 0 {
		// The supervisor can read only a process that is dumpable.
		rules = slices.Concat(rules, on(unix.SYS_CONNECT, ask), on(unix.SYS_PRCTL, when(pretend, 0, anyBits, unix.PR_SET_DUMPABLE)))
	}
	if !sameUser {
		return rules // the kernel keeps another uid from our files and processes
	}
	rules = slices.Concat(rules, onEach(ask, unix.SYS_TRUNCATE), onEach(ask, fileCalls...), onEach(ask, oldFileCalls...))
	if spec.landlockVersion() >= landlockScopes {
		return rules
	}
	// A descriptor's owner is sent signals too.
	const fioSetOwn = 0x8901
	return slices.Concat(rules, onEach(ask, signalCalls...), onEach(absent, unix.SYS_PIDFD_SEND_SIGNAL),
		on(unix.SYS_FCNTL, when(ask, 1, anyBits, unix.F_SETOWN), when(deny, 1, anyBits, unix.F_SETOWN_EX)),
		on(unix.SYS_IOCTL, when(deny, 1, anyBits, fioSetOwn, unix.SIOCSPGRP)))
}

// hostRules closes the ways round Landlock for a program that shares the host:
// sockets other than plain TCP, listening, TCP Fast Open, message queues,
// emptying a file or changing its attributes, and changing another process.
func hostRules(spec *Spec, sameUser bool) rule {
	const socketTypeMask = 0xf
	// Opening with O_TRUNC empties a file even if it is only for reading.
	noReadingTruncate := func(flags uint32) rule {
		return when(deny, flags, unix.O_ACCMODE|unix.O_TRUNC, unix.O_TRUNC, unix.O_ACCMODE|unix.O_TRUNC)
	}
	// A program may name itself by its pid, which a filter cannot tell from another's.
	onlySelf := unless(pretend, 0, anyBits, 0)
	rules := slices.Concat(
		on(unix.SYS_SOCKET,
			unless(deny, 0, anyBits, unix.AF_INET, unix.AF_INET6),
			unless(deny, 1, socketTypeMask, unix.SOCK_STREAM),
			unless(deny, 2, anyBits, 0, unix.IPPROTO_TCP)),
		on(unix.SYS_SOCKETPAIR, unless(deny, 1, socketTypeMask, unix.SOCK_STREAM, unix.SOCK_SEQPACKET)),
		onEach(deny, unix.SYS_LISTEN, unix.SYS_MQ_OPEN, unix.SYS_MQ_UNLINK),
		on(unix.SYS_SENDTO, unless(deny, 3, unix.MSG_FASTOPEN, 0)),
		on(unix.SYS_SENDMSG, unless(deny, 2, unix.MSG_FASTOPEN, 0)),
		on(unix.SYS_SENDMMSG, unless(deny, 3, unix.MSG_FASTOPEN, 0)),
		on(unix.SYS_OPENAT, noReadingTruncate(2)), onEach(absent, unix.SYS_OPENAT2),
		on(unix.SYS_PRLIMIT64, unless(deny, 0, anyBits, 0)),
		on(unix.SYS_SETPRIORITY, unless(pretend, 0, anyBits, unix.PRIO_PROCESS), unless(pretend, 1, anyBits, 0)),
		on(unix.SYS_SCHED_SETAFFINITY, onlySelf), on(unix.SYS_SCHED_SETSCHEDULER, onlySelf),
		on(unix.SYS_SCHED_SETPARAM, onlySelf), on(unix.SYS_SCHED_SETATTR, onlySelf), onEach(pretend, unix.SYS_IOPRIO_SET))
	for _, call := range oldOpenCalls {
		rules = append(rules, on(call, noReadingTruncate(1))...)
	}
	if spec.landlockVersion() < landlockTruncate {
		rules = append(rules, onEach(deny, unix.SYS_TRUNCATE)...)
	}
	if !sameUser {
		return rules
	}
	// These are reached only by the calls that no supervisor has taken.
	return slices.Concat(rules, onEach(pretend, fileCalls...), onEach(pretend, oldFileCalls...),
		onEach(pretend, unix.SYS_FCHOWN, unix.SYS_FCHOWNAT), onEach(pretend, oldAttributeCalls...),
		onEach(refuse(unix.ENOTSUP), unix.SYS_SETXATTR, unix.SYS_LSETXATTR, unix.SYS_FSETXATTR, unix.SYS_SETXATTRAT,
			unix.SYS_REMOVEXATTR, unix.SYS_LREMOVEXATTR, unix.SYS_FREMOVEXATTR, unix.SYS_REMOVEXATTRAT, unix.SYS_FILE_SETATTR))
}
