package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const machineFlags = unix.CLONE_NEWUSER | unix.CLONE_NEWNS | unix.CLONE_NEWPID | unix.CLONE_NEWIPC | unix.CLONE_NEWNET | unix.CLONE_NEWUTS

// A Process is a started program. Its owner reaps it, and then calls Close.
type Process struct {
	// Pid is our child: the program, or its machine's init. It is 0 if there is none.
	Pid int

	command    Command
	files      []*os.File // from the child: see the constants below
	cgroup     *cgroup
	supervisor *supervisor
	initial    space // what its folder took up at the start
	gauge      gauge
}

// The files that a machine sends. Without a machine, the one file is seccomp's listener.
const (
	rootFile = iota
	listenerFile
)

// An ExecError means that all was ready, and the program's own file could not be run.
type ExecError struct {
	Errno unix.Errno
}

func (e ExecError) Error() string { return e.Errno.Error() }

// sharedEnding serves one machine at a time, as a keeper has.
var sharedEnding = sync.OnceValues(func() (*ending, error) {
	page, err := unix.Mmap(-1, 0, int(unsafe.Sizeof(ending{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_SHARED)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return (*ending)(unsafe.Pointer(&page[0])), nil
})

// Start forks a child and waits for its exec. It returns a Process even with
// an error. The caller must be a subreaper that holds one Process at a time,
// and must be locked to a thread that outlives the child.
func Start(command Command) (*Process, error) {
	p := &Process{command: command}
	if err := p.prepare(); err != nil {
		return p, err
	}
	if p.isMachine() {
		return p, p.start(machineFlags)
	}
	// Only a user namespace can give a program under our uid a thread count
	// of its own. Root's processes are never counted.
	if command.Limits.Threads > 0 && command.User == nil && os.Geteuid() != 0 {
		if err := p.start(unix.CLONE_NEWUSER); p.Pid != 0 {
			return p, err
		}
	}
	return p, p.start(0)
}

func (p *Process) isMachine() bool { return p.command.Spec != nil && p.command.Spec.Machine }

func (p *Process) prepare() (err error) {
	c := p.command
	for _, fd := range c.Stdio {
		// Opening /dev/stderr is opening the pipe again, which only its owner may.
		if stat := new(unix.Stat_t); c.User != nil && unix.Fstat(fd, stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFIFO {
			unix.Fchown(fd, int(c.User.UID), int(c.User.GID))
		}
	}
	if c.Spec == nil {
		return nil
	}
	if c.Spec.Scratch != "" {
		if err := fillScratch(c.Spec, c.User); err != nil {
			return fmt.Errorf("cannot copy the program's folder: %w", err)
		}
	}
	p.initial = measureFolders(c.Spec.writable())
	if c.Spec.Cgroup != "" {
		p.cgroup, err = makeCgroup(c.Spec, c.Limits)
	}
	return err
}

func (p *Process) start(flags uintptr) error {
	end, err := sharedEnding()
	if err != nil {
		return err
	}
	*end = ending{linger: p.isMachine() && p.command.Spec.Linger}
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return os.NewSyscallError("socketpair", err)
	}
	defer unix.Close(fds[0])
	s, err := p.script(fds[1], flags != 0)
	if err != nil {
		unix.Close(fds[1])
		return err
	}
	var all, before unix.Sigset_t
	all.Val[0] = ^all.Val[0]
	unix.PthreadSigmask(unix.SIG_SETMASK, &all, &before)
	pid, errno := fork(flags, s.steps, uintptr(fds[0]), uintptr(fds[1]), end)
	unix.PthreadSigmask(unix.SIG_SETMASK, &before, nil)
	runtime.KeepAlive(s)
	unix.Close(fds[1])
	switch {
	case errno != 0 && flags != 0:
		return fmt.Errorf("cannot make namespaces: %w", errno)
	case errno != 0:
		return fmt.Errorf("cannot fork: %w", errno)
	}
	p.Pid = pid
	// Where a lone user namespace cannot be mapped, the program sees itself
	// as nobody, and works all the same.
	if flags != 0 {
		if err := mapUser(pid, p.command.User); err != nil && p.isMachine() {
			return fmt.Errorf("cannot map a user into a namespace: %w", err)
		}
	}
	if err := p.cgroup.add(pid); err != nil {
		return err
	}
	unix.Write(fds[0], []byte{0})
	if err := p.awaitExec(fds[0], s.steps); err != nil {
		return err
	}
	if !p.isMachine() && len(p.files) > 0 {
		p.supervisor = supervise(p.files[0], p.command)
	}
	return nil
}

// mapUser makes one identity valid in the child's namespace, under its own numbers.
func mapUser(pid int, user *User) error {
	write := func(file, text string) error {
		return os.WriteFile(fmt.Sprintf("/proc/%d/%s", pid, file), []byte(text), 0)
	}
	if user == nil {
		write("setgroups", "deny") // without which a gid cannot be mapped
	}
	id := identity(user)
	return cmp.Or(write("uid_map", fmt.Sprintf("%[1]d %[1]d 1", id.UID)), write("gid_map", fmt.Sprintf("%[1]d %[1]d 1", id.GID)))
}

func identity(user *User) User {
	return *cmp.Or(user, &User{uint32(os.Geteuid()), uint32(os.Getegid())})
}

// awaitExec reads what the child sends. A successful exec closes the socket.
func (p *Process) awaitExec(socket int, steps []step) error {
	var failed failure
	message, extra := unsafe.Slice((*byte)(unsafe.Pointer(&failed)), unsafe.Sizeof(failed)), make([]byte, unix.CmsgSpace(16))
	for {
		n, extraLen, _, _, err := unix.Recvmsg(socket, message, extra, unix.MSG_CMSG_CLOEXEC)
		switch {
		case err == unix.EINTR:
		case err != nil:
			return os.NewSyscallError("recvmsg", err)
		case n == 0:
			return nil
		case n == len(message) && int(failed.step) == len(steps)-1:
			return ExecError{failed.errno}
		case n == len(message):
			return fmt.Errorf("cannot %s: %w", steps[failed.step].what, failed.errno)
		default:
			fds := ParseRights(extra[:extraLen])
			if len(fds) == 0 {
				return errors.New("a descriptor was lost on its way from the sandbox")
			}
			for _, fd := range fds {
				unix.SetNonblock(fd, true)
				p.files = append(p.files, os.NewFile(uintptr(fd), "sandbox"))
			}
		}
	}
}

// ParseRights returns the descriptors in a socket's control message.
func ParseRights(extra []byte) (fds []int) {
	if messages, _ := unix.ParseSocketControlMessage(extra); len(messages) == 1 {
		fds, _ = unix.ParseUnixRights(&messages[0])
	}
	return fds
}

// Listener returns the socket that listens inside the machine, or nil.
func (p *Process) Listener() *os.File {
	if !p.isMachine() || p.command.Spec.Port == 0 || len(p.files) <= listenerFile {
		return nil
	}
	return p.files[listenerFile]
}

// Kill ends the program. It must not have been reaped.
func (p *Process) Kill() {
	if p.isMachine() {
		unix.Kill(p.Pid, unix.SIGTERM)
		return
	}
	unix.Kill(-p.Pid, unix.SIGKILL)
	unix.Kill(p.Pid, unix.SIGKILL) // it may have left its group
}

// Ending turns what wait said of Pid into how the program ended.
func (p *Process) Ending(status unix.WaitStatus, usage unix.Rusage) (unix.WaitStatus, unix.Rusage) {
	if end, _ := sharedEnding(); p.isMachine() && end != nil && end.known {
		return end.status, end.usage
	}
	return status, usage
}

// Lingers reports whether the program goes on, although Pid has ended with that
// status. A machine's init has waited for that already.
func (p *Process) Lingers(status unix.WaitStatus) bool {
	return status == 0 && p.command.Spec != nil && p.command.Spec.Linger && !p.isMachine()
}

// Close frees all that the program had. Its whole tree must have been reaped.
func (p *Process) Close() {
	for _, file := range p.files {
		file.Close()
	}
	p.supervisor.close()
	p.cgroup.remove()
}
