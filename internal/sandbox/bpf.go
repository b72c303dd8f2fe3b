package sandbox

import (
	"slices"

	"golang.org/x/net/bpf"
	"golang.org/x/sys/unix"
)

// Offsets into the kernel's seccomp_data. An argument's is that of its low
// half on a little-endian machine.
const (
	callOffset = 0
	archOffset = 4
	argsOffset = 16

	anyBits = 1<<32 - 1
)

// A rule is part of a seccomp filter.
type rule []bpf.Instruction

func refuse(errno unix.Errno) rule {
	return rule{bpf.RetConstant{Val: unix.SECCOMP_RET_ERRNO | uint32(errno)}}
}

// The verdicts.
var (
	allow   = rule{bpf.RetConstant{Val: unix.SECCOMP_RET_ALLOW}}
	deny    = refuse(unix.EACCES)
	absent  = refuse(unix.ENOSYS)
	pretend = refuse(0) // the call succeeds, and does nothing
	ask     = rule{bpf.RetConstant{Val: unix.SECCOMP_RET_USER_NOTIF}}
)

// on gives a system call the first verdict that its rules reach, or allows it.
func on(call uint32, rules ...rule) rule {
	body := slices.Concat(append(rules, allow)...)
	return append(rule{bpf.JumpIf{Cond: bpf.JumpEqual, Val: call, SkipFalse: uint8(len(body))}}, body...)
}

// onEach gives all the calls one verdict.
func onEach(verdict rule, calls ...uint32) (all rule) {
	for _, call := range calls {
		all = append(all, on(call, verdict)...)
	}
	return all
}

func masked(argument, mask uint32) rule {
	return rule{bpf.LoadAbsolute{Off: argsOffset + 8*argument, Size: 4}, bpf.ALUOpConstant{Op: bpf.ALUOpAnd, Val: mask}}
}

// unless gives the verdict unless the masked argument is one of values.
func unless(verdict rule, argument, mask uint32, values ...uint32) rule {
	check := masked(argument, mask)
	for i, value := range values {
		check = append(check, bpf.JumpIf{Cond: bpf.JumpEqual, Val: value, SkipTrue: uint8(len(values) - i)})
	}
	return append(check, verdict...)
}

// when gives the verdict if the masked argument is one of values.
func when(verdict rule, argument, mask uint32, values ...uint32) rule {
	check := masked(argument, mask)
	for _, value := range values {
		check = append(append(check, bpf.JumpIf{Cond: bpf.JumpEqual, Val: value, SkipFalse: 1}), verdict...)
	}
	return check
}
