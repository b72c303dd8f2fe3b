package sandbox

import (
	"fmt"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A script is every system call of a forked child, with its arguments
// prepared. The last is the exec.
type script struct {
	steps  []step
	memory []unsafe.Pointer // keeps the arguments alive, and on the heap
	lastFD fd
	err    error // the first argument that could not be prepared
}

type step struct {
	what string // for an error; "" if failing does not matter
	trap uintptr
	args [5]uintptr
	into fd // if not 0, the number to give the descriptor that the call returns
}

// An fd is a descriptor in the child. The script chooses its number, so that
// later steps can name it.
type fd = uintptr

const (
	// parentFD is the child's socket to its parent, which the exec closes.
	parentFD fd = 3
	// tempFD is for a descriptor that only the next few steps use.
	tempFD fd = 4

	atCWD = ^uintptr(-unix.AT_FDCWD - 1)
)

func (s *script) add(what string, trap uintptr, args ...uintptr) {
	s.addInto(0, what, trap, args...)
}

func (s *script) addInto(into fd, what string, trap uintptr, args ...uintptr) fd {
	next := step{what: what, trap: trap, into: into}
	copy(next.args[:], args)
	s.steps = append(s.steps, next)
	return into
}

func (s *script) newFD() fd {
	s.lastFD = max(s.lastFD, tempFD) + 1
	return s.lastFD
}

func (s *script) open(into fd, what, path string, flags int, mode uint32) fd {
	return s.addInto(into, what, unix.SYS_OPENAT, atCWD, s.text(path), uintptr(flags|unix.O_CLOEXEC), uintptr(mode))
}

func (s *script) mkdir(what, path string, mode uint32) {
	s.add(what, unix.SYS_MKDIRAT, atCWD, s.text(path), uintptr(mode))
}

func (s *script) symlink(what, target, path string) {
	s.add(what, unix.SYS_SYMLINKAT, s.text(target), atCWD, s.text(path))
}

// create writes a new file. It follows no link at path.
func (s *script) create(what, path string, data []byte) {
	s.open(tempFD, what, path, unix.O_WRONLY|unix.O_CREAT|unix.O_EXCL, 0o644)
	if len(data) > 0 {
		s.add(what, unix.SYS_WRITE, tempFD, address(s, &data[0]), uintptr(len(data)))
	}
}

// send passes descriptors to the parent.
func (s *script) send(what string, fds ...fd) {
	var numbers []int
	for _, fd := range fds {
		numbers = append(numbers, int(fd))
	}
	rights := unix.UnixRights(numbers...)
	message := &unix.Msghdr{Iov: &unix.Iovec{Base: new(byte), Len: 1}, Iovlen: 1, Control: &rights[0]}
	message.SetControllen(len(rights))
	s.add(what, unix.SYS_SENDMSG, parentFD, address(s, message))
}

func address[T any](s *script, value *T) uintptr {
	s.memory = append(s.memory, unsafe.Pointer(value))
	return uintptr(unsafe.Pointer(value))
}

func (s *script) text(text string) uintptr {
	pointer, err := unix.BytePtrFromString(text)
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("a NUL byte is in %q", text)
	}
	return address(s, pointer)
}

func (s *script) texts(texts []string) uintptr {
	pointers, err := syscall.SlicePtrFromStrings(texts)
	if err != nil {
		s.err = fmt.Errorf("a NUL byte is in %q", texts)
		return 0
	}
	return address(s, &pointers[0])
}
