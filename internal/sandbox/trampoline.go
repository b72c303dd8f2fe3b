package sandbox

import (
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The functions in this file run in a forked child, the trampoline. It has one
// thread and no working Go runtime. It must not allocate, grow its stack or
// take a signal, so signals are blocked and it makes only raw system calls.
// Starting the executable again instead would cost more CPU time than a short game.

// A failure is the step at which a trampoline failed, as it tells its parent.
type failure struct {
	step  uintptr
	errno unix.Errno
}

// An ending is how a machine's program ended. It lies in memory that the
// machine's init process shares with its parent.
type ending struct {
	status unix.WaitStatus
	known  bool
	linger bool // as in Spec
	usage  unix.Rusage
}

// fork returns in the parent. The child waits for the parent's word on the
// socket, and then runs the steps. At the step that is a clone it becomes a
// machine's init, and its own child runs the rest.
//
//go:nosplit
//go:norace
//go:nocheckptr
func fork(flags uintptr, steps []step, parentsEnd, socket uintptr, end *ending) (int, unix.Errno) {
	pid, _, errno := syscall.RawSyscall6(unix.SYS_CLONE, flags|uintptr(unix.SIGCHLD), 0, 0, 0, 0, 0)
	if errno != 0 || pid != 0 {
		return int(pid), errno
	}
	var failed failure
	syscall.RawSyscall6(unix.SYS_CLOSE, parentsEnd, 0, 0, 0, 0, 0)
	if word, _, _ := syscall.RawSyscall6(unix.SYS_READ, socket, uintptr(unsafe.Pointer(&failed)), 1, 0, 0, 0); word == 1 {
		for i := range steps {
			s := &steps[i]
			result, _, errno := syscall.RawSyscall6(s.trap, s.args[0], s.args[1], s.args[2], s.args[3], s.args[4], 0)
			if errno == 0 && s.into != 0 && result != s.into {
				_, _, errno = syscall.RawSyscall6(unix.SYS_DUP3, result, s.into, unix.O_CLOEXEC, 0, 0, 0)
				syscall.RawSyscall6(unix.SYS_CLOSE, result, 0, 0, 0, 0, 0)
			}
			if errno != 0 && len(s.what) > 0 {
				failed = failure{uintptr(i), errno}
				break
			}
			switch {
			case errno != 0 && s.into != 0: // later steps must not use an older descriptor
				syscall.RawSyscall6(unix.SYS_CLOSE, s.into, 0, 0, 0, 0, 0)
			case s.trap == unix.SYS_DUP3 && s.args[0] == socket:
				socket = s.args[1]
			case s.trap == unix.SYS_CLONE && result != 0:
				initMain(result, end)
			}
		}
		syscall.RawSyscall6(unix.SYS_WRITE, socket, uintptr(unsafe.Pointer(&failed)), unsafe.Sizeof(failed), 0, 0, 0)
	}
	for {
		syscall.RawSyscall6(unix.SYS_EXIT_GROUP, 127, 0, 0, 0, 0, 0)
	}
}

// initMain is process 1 of a machine. The program cannot be that itself, since
// process 1 ignores the signals that it has no handler for. Init reaps orphans,
// and kills everything once the program has ended, unless that lingers, or
// SIGTERM has come. It reaps those too, or their CPU time would be lost.
//
//go:nosplit
//go:norace
//go:nocheckptr
func initMain(program uintptr, end *ending) {
	const everyone = ^uintptr(0)
	syscall.RawSyscall6(unix.SYS_CLOSE_RANGE, 0, 1<<31, 0, 0, 0, 0)
	self, _, _ := syscall.RawSyscall6(unix.SYS_GETPID, 0, 0, 0, 0, 0, 0)
	awaited := uint64(1<<(unix.SIGCHLD-1) | 1<<(unix.SIGTERM-1))
	status, usage := uintptr(unsafe.Pointer(&end.status)), uintptr(unsafe.Pointer(&end.usage))
	for self == 1 && (!end.known || end.linger && end.status == 0) {
		pid, _, errno := syscall.RawSyscall6(unix.SYS_WAIT4, everyone, status, unix.WNOHANG|unix.WALL, usage, 0, 0)
		switch {
		case errno == unix.ECHILD:
			end.linger = false
		case pid == program:
			end.known, status, usage = true, 0, 0
		case pid == 0:
			if signal, _, _ := syscall.RawSyscall6(unix.SYS_RT_SIGTIMEDWAIT, uintptr(unsafe.Pointer(&awaited)), 0, 0, 8, 0, 0); signal == uintptr(unix.SIGTERM) {
				end.linger = false
				syscall.RawSyscall6(unix.SYS_KILL, everyone, uintptr(unix.SIGKILL), 0, 0, 0, 0)
			}
		}
	}
	if self == 1 {
		syscall.RawSyscall6(unix.SYS_KILL, everyone, uintptr(unix.SIGKILL), 0, 0, 0, 0)
	}
	for errno := syscall.Errno(0); self == 1 && errno != unix.ECHILD; {
		_, _, errno = syscall.RawSyscall6(unix.SYS_WAIT4, everyone, 0, unix.WALL, 0, 0, 0)
	}
	for {
		syscall.RawSyscall6(unix.SYS_EXIT_GROUP, 0, 0, 0, 0, 0, 0)
	}
}
