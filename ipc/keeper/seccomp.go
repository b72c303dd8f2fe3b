package keeper

import (
	"runtime"
	"slices"
	"unsafe"

	"golang.org/x/net/bpf"
	"golang.org/x/sys/unix"
)

// Offsets into the kernel's seccomp_data. An argument's is that of its low
// half on a little-endian machine.
const (
	callOffset = 0
	archOffset = 4
	argsOffset = 16
)

var auditArch = map[string]uint32{"amd64": unix.AUDIT_ARCH_X86_64, "arm64": unix.AUDIT_ARCH_AARCH64}

var (
	allow  = bpf.RetConstant{Val: unix.SECCOMP_RET_ALLOW}
	deny   = bpf.RetConstant{Val: unix.SECCOMP_RET_ERRNO | uint32(unix.EACCES)}
	absent = bpf.RetConstant{Val: unix.SECCOMP_RET_ERRNO | uint32(unix.ENOSYS)}
)

// filter closes the ways round Landlock: sockets other than plain TCP,
// listening, connecting by TCP Fast Open, io_uring, and changing the limits
// or the scheduling of another process.
func filter(arch uint32) []bpf.Instruction {
	const x32Calls, socketTypeMask = 0x40000000, 0xf
	return slices.Concat(
		[]bpf.Instruction{
			bpf.LoadAbsolute{Off: archOffset, Size: 4},
			bpf.JumpIf{Cond: bpf.JumpEqual, Val: arch, SkipTrue: 1}, absent,
			bpf.LoadAbsolute{Off: callOffset, Size: 4},
			bpf.JumpIf{Cond: bpf.JumpLessThan, Val: x32Calls, SkipTrue: 1}, absent,
		},
		onCall(unix.SYS_SOCKET,
			require(0, anyBits, unix.AF_INET, unix.AF_INET6),
			require(1, socketTypeMask, unix.SOCK_STREAM),
			require(2, anyBits, 0, unix.IPPROTO_TCP)),
		onCall(unix.SYS_SOCKETPAIR, require(1, socketTypeMask, unix.SOCK_STREAM, unix.SOCK_SEQPACKET)),
		onCall(unix.SYS_LISTEN, []bpf.Instruction{deny}),
		onCall(unix.SYS_SENDTO, require(3, unix.MSG_FASTOPEN, 0)),
		onCall(unix.SYS_SENDMSG, require(2, unix.MSG_FASTOPEN, 0)),
		onCall(unix.SYS_SENDMMSG, require(3, unix.MSG_FASTOPEN, 0)),
		onCall(unix.SYS_IO_URING_SETUP, []bpf.Instruction{absent}),
		onCall(unix.SYS_PRLIMIT64, require(0, anyBits, 0)),
		onCall(unix.SYS_SETPRIORITY, require(0, anyBits, unix.PRIO_PROCESS), require(1, anyBits, 0)),
		onCall(unix.SYS_SCHED_SETAFFINITY, require(0, anyBits, 0)),
		onCall(unix.SYS_SCHED_SETSCHEDULER, require(0, anyBits, 0)),
		onCall(unix.SYS_SCHED_SETATTR, require(0, anyBits, 0)),
		[]bpf.Instruction{allow},
	)
}

const anyBits = 1<<32 - 1

// onCall allows a system call if it passes the checks.
func onCall(number uint32, checks ...[]bpf.Instruction) []bpf.Instruction {
	body := append(slices.Concat(checks...), allow)
	return append([]bpf.Instruction{bpf.JumpIf{Cond: bpf.JumpEqual, Val: number, SkipFalse: uint8(len(body))}}, body...)
}

// require denies the call unless its masked argument is one of values.
func require(argument, mask uint32, values ...uint32) []bpf.Instruction {
	check := []bpf.Instruction{
		bpf.LoadAbsolute{Off: argsOffset + 8*argument, Size: 4},
		bpf.ALUOpConstant{Op: bpf.ALUOpAnd, Val: mask},
	}
	for i, value := range values {
		check = append(check, bpf.JumpIf{Cond: bpf.JumpEqual, Val: value, SkipTrue: uint8(len(values) - i)})
	}
	return append(check, deny)
}

// filterProgram returns the filter as the kernel takes it, or nil on an
// architecture that it does not know.
func filterProgram() (*unix.SockFprog, error) {
	arch, known := auditArch[runtime.GOARCH]
	if !known {
		return nil, nil
	}
	program, err := bpf.Assemble(filter(arch))
	if err != nil {
		return nil, err
	}
	return &unix.SockFprog{Len: uint16(len(program)), Filter: (*unix.SockFilter)(unsafe.Pointer(&program[0]))}, nil
}
