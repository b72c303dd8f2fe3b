package ipc

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Children lists the direct children of a process.
func Children(pid int) []int {
	tasks, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
	var children []int
	for _, task := range tasks {
		list, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%s/children", pid, task.Name()))
		for field := range strings.FieldsSeq(string(list)) {
			if child, err := strconv.Atoi(field); err == nil {
				children = append(children, child)
			}
		}
	}
	return children
}

// Descendants lists everything below a process, parents first.
func Descendants(pid int) []int {
	found := Children(pid)
	for i := 0; i < len(found); i++ {
		found = append(found, Children(found[i])...)
	}
	return found
}

// AdoptOrphans makes this process the parent of every descendant whose own
// parent dies, even one that left its process group. The returned function
// kills and reaps them all; call it once every Child has been ended. It spares
// the children that we were started with, such as a shell's >(tee log).
func AdoptOrphans() (endAll func()) {
	unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
	var spared []int
	if hasChildren() {
		spared = Children(os.Getpid())
	}
	return func() {
		// Only our own unreaped children are sure to keep their pids, so
		// the tree falls one generation at a time.
		for hasChildren() {
			orphans := slices.DeleteFunc(Children(os.Getpid()), func(pid int) bool {
				return slices.Contains(spared, pid) || unix.Kill(pid, unix.SIGKILL) != nil
			})
			if len(orphans) == 0 {
				return
			}
			for _, pid := range orphans {
				unix.Kill(-pid, unix.SIGKILL) // any group that it leads
			}
			for _, pid := range orphans {
				unix.Wait4(pid, nil, unix.WALL, nil)
			}
		}
	}
}

func hasChildren() bool {
	var info unix.Siginfo
	return unix.Waitid(unix.P_ALL, 0, &info, unix.WEXITED|unix.WNOHANG|unix.WNOWAIT|unix.WALL, nil) != unix.ECHILD
}

// NameProcess sets the name that ps and top show for a process started as
// Self, which would otherwise be "exe". Call it from the main thread.
func NameProcess(name string) {
	if pointer, err := unix.BytePtrFromString(name); err == nil {
		unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_NAME, uintptr(unsafe.Pointer(pointer)), 0)
	}
}
