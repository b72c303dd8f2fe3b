package sandbox

import (
	"os"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A supervisor decides the system calls that seccomp passes to it, for a
// program that has no machine. Those are the calls that are harmless on the
// program's own files, processes and objects, and that neither a filter nor
// an older Landlock can tell from calls on others'.
//
// A call whose arguments are all numbers may be let through. One that points
// into the program's memory, which can change after a check, is carried out here.
type supervisor struct {
	listener *os.File
	command  Command
	objects  objects
	done     chan struct{}
}

// A call is the kernel's seccomp_notif.
type call struct {
	id     uint64
	thread int32
	_      uint32
	number uint32
	_      uint32
	_      uint64
	args   [6]uint64
}

// A reply is the kernel's seccomp_notif_resp.
type reply struct {
	id    uint64
	value int64
	errno int32 // negated
	flags uint32
}

var proceed = reply{flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}

// outcome is the reply that gives a call err as its result.
func outcome(err error) reply {
	if errno, ok := err.(unix.Errno); ok || err == nil {
		return reply{errno: -int32(errno)}
	}
	return outcome(unix.EACCES)
}

func (c *call) int(argument int) int { return int(int32(c.args[argument])) }

func supervise(listener *os.File, command Command) *supervisor {
	s := &supervisor{listener: listener, command: command, done: make(chan struct{})}
	go func() {
		defer close(s.done)
		for c := s.receive(); c != nil; c = s.receive() {
			switch {
			case c.number == unix.SYS_CONNECT:
				go func() { s.send(c, s.connect(c)) }() // it may block
			case slices.Contains(systemVCalls, c.number):
				s.send(c, s.objects.handle(c, command.User))
			case slices.Contains(signalCalls, c.number), c.number == unix.SYS_FCNTL:
				s.send(c, signal(c))
			default:
				s.send(c, s.changeFile(c))
			}
		}
	}()
	return s
}

// receive returns the next call, or nil once the listener is closed.
func (s *supervisor) receive() *call {
	raw, err := s.listener.SyscallConn()
	c := new(call)
	if err != nil || raw.Read(func(fd uintptr) bool {
		// Receiving blocks whatever the descriptor's mode, so it follows a poll.
		for {
			ready := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
			if _, err := unix.Poll(ready, 0); err == nil && ready[0].Revents&unix.POLLIN == 0 {
				return false
			} else if err == nil && ioctl(fd, unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(c)) {
				return true
			}
		}
	}) != nil {
		return nil
	}
	return c
}

func ioctl(fd, request uintptr, argument unsafe.Pointer) bool {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, request, uintptr(argument))
	return errno == 0
}

func (s *supervisor) control(request uintptr, argument unsafe.Pointer) (ok bool) {
	if raw, err := s.listener.SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) { ok = ioctl(fd, request, argument) })
	}
	return ok
}

func (s *supervisor) send(c *call, r reply) {
	r.id = c.id
	s.control(unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&r))
}

// waiting reports whether the caller still waits, so that its pid is still its own.
func (s *supervisor) waiting(c *call) bool {
	return s.control(unix.SECCOMP_IOCTL_NOTIF_ID_VALID, unsafe.Pointer(&c.id))
}

// read copies at most size bytes from where one of the call's arguments points.
func (c *call) read(argument, size int) ([]byte, error) {
	data := make([]byte, size)
	local := unix.Iovec{Base: &data[0]}
	local.SetLen(size)
	n, err := unix.ProcessVMReadv(int(c.thread), []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(c.args[argument]), Len: size}}, 0)
	return data[:max(n, 0)], err
}

// close follows the closing of the listener.
func (s *supervisor) close() {
	if s != nil {
		<-s.done
		s.objects.removeAll()
	}
}
