package sandbox

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

var (
	// In each of these the first argument is the process or thread to signal.
	signalCalls = []uint32{unix.SYS_KILL, unix.SYS_TKILL, unix.SYS_TGKILL, unix.SYS_RT_SIGQUEUEINFO, unix.SYS_RT_TGSIGQUEUEINFO}
	// No version of Landlock looks at these.
	fileCalls = []uint32{unix.SYS_FCHMOD, unix.SYS_FCHMODAT, unix.SYS_FCHMODAT2, unix.SYS_UTIMENSAT}
)

// signal lets a call through if its target is in the program's own tree.
func signal(c *call) reply {
	target := c.int(0)
	if c.number == unix.SYS_FCNTL {
		target = c.int(2)
	}
	switch {
	case target == 0: // its own group, which holds nothing from outside its session
		return proceed
	case target == -1:
		return outcome(unix.EPERM)
	case target < 0:
		if group, err := unix.Getpgid(int(c.thread)); err == nil && group == -target {
			return proceed
		}
		target = -target // a group is judged by its leader
	}
	if unix.Kill(target, 0) == unix.ESRCH {
		return outcome(unix.ESRCH)
	}
	for pid := target; pid > 1; {
		if pid = int(readFields(fmt.Sprintf("/proc/%d/status", pid))["PPid"]); pid == os.Getpid() {
			return proceed
		}
	}
	return outcome(unix.EPERM)
}

// connect joins the program's socket to its seat, if it asks for the seat's
// port or the course's usual one, whatever the host. Where we may not look
// into the program, the call is left to Landlock.
func (s *supervisor) connect(c *call) reply {
	where, err := c.read(1, 4)
	if err != nil || len(where) < 4 {
		return proceed
	}
	spec, port := s.command.Spec, binary.BigEndian.Uint16(where[2:])
	if spec.Port == 0 || port != spec.Port && port != spec.UsualPort {
		return outcome(unix.EACCES)
	}
	process, err := unix.PidfdOpen(int(readFields(fmt.Sprintf("/proc/%d/status", c.thread))["Tgid"]), 0)
	if err != nil {
		return proceed
	}
	defer unix.Close(process)
	if !s.waiting(c) {
		return outcome(unix.ESRCH)
	}
	socket, err := unix.PidfdGetfd(process, c.int(0), 0)
	if err == unix.EBADF {
		return outcome(err)
	} else if err != nil {
		return proceed
	}
	defer unix.Close(socket)
	if binary.NativeEndian.Uint16(where) == unix.AF_INET6 {
		return outcome(unix.Connect(socket, &unix.SockaddrInet6{Port: int(spec.Port), Addr: [16]byte{10: 0xff, 11: 0xff, 12: 127, 15: 1}}))
	}
	return outcome(unix.Connect(socket, &unix.SockaddrInet4{Port: int(spec.Port), Addr: [4]byte{127, 0, 0, 1}}))
}

// changeFile carries out a change of size, mode or times, if the file is the program's own.
func (s *supervisor) changeFile(c *call) reply {
	dir, path, value, flags := c.int(0), 1, 2, 0
	switch {
	case c.number == unix.SYS_FCHMOD:
		path, value = -1, 1
	case c.number == unix.SYS_TRUNCATE, slices.Contains(oldFileCalls, c.number):
		dir, path, value = unix.AT_FDCWD, 0, 1
	case c.number != unix.SYS_FCHMODAT:
		flags = c.int(3)
	}
	file, err := c.openFile(dir, path, flags)
	if err != nil {
		return outcome(err)
	}
	defer unix.Close(file)
	held := procPath(fd(file))
	name, _ := os.Readlink(held)
	if !s.waiting(c) || !slices.ContainsFunc(s.command.Spec.writable(), func(own string) bool {
		own, err := filepath.EvalSymlinks(own)
		return err == nil && Holds(own, name)
	}) {
		return outcome(unix.EACCES)
	}
	switch {
	case c.number == unix.SYS_TRUNCATE:
		return outcome(unix.Truncate(held, int64(c.args[value])))
	case c.number != unix.SYS_UTIMENSAT:
		return outcome(unix.Chmod(held, uint32(c.args[value])))
	case c.args[value] == 0:
		return outcome(unix.UtimesNano(held, nil))
	}
	var times [2]unix.Timespec
	data, err := c.read(value, int(unsafe.Sizeof(times)))
	if _, short := binary.Decode(data, binary.NativeEndian, &times); err != nil || short != nil {
		return outcome(unix.EFAULT)
	}
	return outcome(unix.UtimesNano(held, times[:]))
}

// openFile finds the file that a call means by a folder's descriptor and the
// path in an argument. With no path it is that descriptor's own file.
func (c *call) openFile(dir, pathArgument, flags int) (int, error) {
	var path string
	if pathArgument >= 0 && c.args[pathArgument] != 0 {
		data, err := c.read(pathArgument, unix.PathMax)
		if err != nil {
			return -1, err
		}
		data, _, _ = bytes.Cut(data, []byte{0})
		path = string(data)
	}
	caller := fmt.Sprint("/proc/", c.thread)
	start := fmt.Sprint(caller, "/fd/", dir)
	if dir == unix.AT_FDCWD {
		start = caller + "/cwd"
	}
	how := unix.O_PATH | unix.O_CLOEXEC
	switch rest, isSelf := strings.CutPrefix(path, "/proc/self/"); {
	case path == "":
		return unix.Open(start, how, 0)
	case isSelf:
		path = caller + "/" + rest
	case !filepath.IsAbs(path):
		path = start + "/" + path
	}
	if flags&unix.AT_SYMLINK_NOFOLLOW != 0 {
		how |= unix.O_NOFOLLOW
	}
	return unix.Open(path, how, 0)
}
