package keeper

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A stumble is the step at which a trampoline failed, as it tells the keeper.
type stumble struct {
	step  uintptr
	errno unix.Errno
}

// keeperLaunch forks a trampoline and waits for its exec. Unless pid is 0,
// there is a child to reap.
func keeperLaunch(plan Plan, stdio []int) (pid int, outcome launch) {
	if plan.wantsNamespace() {
		if pid, outcome = keeperFork(plan, stdio, unix.CLONE_NEWUSER); pid != 0 {
			return pid, outcome
		}
	}
	return keeperFork(plan, stdio, 0)
}

func keeperFork(plan Plan, stdio []int, flags uintptr) (int, launch) {
	s, err := keeperWriteScript(plan, stdio, flags != 0)
	defer s.close()
	if err != nil {
		return 0, launch{Failure: err.Error()}
	}
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, launch{Failure: "socketpair: " + err.Error()}
	}
	ours := os.NewFile(uintptr(fds[0]), "trampoline")
	defer ours.Close()

	var all, before unix.Sigset_t
	all.Val[0] = ^all.Val[0]
	unix.PthreadSigmask(unix.SIG_SETMASK, &all, &before)
	pid, errno := fork(flags, s.steps, uintptr(fds[0]), uintptr(fds[1]))
	unix.PthreadSigmask(unix.SIG_SETMASK, &before, nil)
	runtime.KeepAlive(s)
	unix.Close(fds[1])
	if errno != 0 {
		return 0, launch{Failure: "cannot fork: " + errno.Error()}
	}
	if flags != 0 {
		keeperMapUser(pid)
	}
	ours.Write([]byte{0})

	// A successful exec closes the socket with nothing said.
	var failed stumble
	n, _ := ours.Read(unsafe.Slice((*byte)(unsafe.Pointer(&failed)), unsafe.Sizeof(failed)))
	switch {
	case n == 0:
		return pid, launch{}
	case int(failed.step) == len(s.steps)-1:
		return pid, launch{Errno: failed.errno}
	}
	return pid, launch{Failure: fmt.Sprintf("cannot %s: %v", s.steps[failed.step].what, failed.errno)}
}

// keeperMapUser gives the player its own uid and gid inside its namespace.
// Where that is forbidden it sees itself as nobody, and works all the same.
func keeperMapUser(pid int) {
	for _, file := range [][2]string{
		{"setgroups", "deny"},
		{"uid_map", fmt.Sprintf("%[1]d %[1]d 1", os.Geteuid())},
		{"gid_map", fmt.Sprintf("%[1]d %[1]d 1", os.Getegid())},
	} {
		os.WriteFile(fmt.Sprintf("/proc/%d/%s", pid, file[0]), []byte(file[1]), 0)
	}
}

// fork returns in the keeper. Its child is the trampoline, which waits for the
// keeper's word on the socket and then runs the steps.
//
// The child has one thread and no working Go runtime. It must not allocate,
// grow its stack or take a signal, so signals are blocked and it makes only
// raw system calls. Starting the executable again instead would cost more CPU
// time than a short game.
//
//go:nosplit
//go:norace
//go:nocheckptr
func fork(flags uintptr, steps []step, keepersEnd, socket uintptr) (int, unix.Errno) {
	pid, _, errno := syscall.RawSyscall6(unix.SYS_CLONE, flags|uintptr(unix.SIGCHLD), 0, 0, 0, 0, 0)
	if errno != 0 || pid != 0 {
		return int(pid), errno
	}
	var failed stumble
	syscall.RawSyscall6(unix.SYS_CLOSE, keepersEnd, 0, 0, 0, 0, 0)
	if word, _, _ := syscall.RawSyscall6(unix.SYS_READ, socket, uintptr(unsafe.Pointer(&failed)), 1, 0, 0, 0); word == 1 {
		for i := range steps {
			s := &steps[i]
			if _, _, errno := syscall.RawSyscall6(s.trap, s.args[0], s.args[1], s.args[2], s.args[3], 0, 0); errno != 0 && len(s.what) > 0 {
				failed = stumble{uintptr(i), errno}
				break
			}
		}
		syscall.RawSyscall6(unix.SYS_WRITE, socket, uintptr(unsafe.Pointer(&failed)), unsafe.Sizeof(failed), 0, 0, 0)
	}
	for {
		syscall.RawSyscall6(unix.SYS_EXIT_GROUP, 127, 0, 0, 0, 0, 0)
	}
}
