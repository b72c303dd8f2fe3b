// Package ipc starts and ends child processes, and carries positions and
// moves between a connector and its thinker. It knows no game.
package ipc

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/locate"
	"agon/internal/runnable"
)

// Self is the path by which a process starts its own executable again. It
// works even if that file has been replaced or its folder is closed to us.
const Self = "/proc/self/exe"

// A Command says how to start a child.
type Command struct {
	Path  string
	Args  []string // from argv[0]
	Env   []string
	Files []*os.File // descriptors 0, 1, 2 and so on; it inherits no others
	// Group gives the child a process group of its own, which End kills.
	Group bool
	// Outlive spares the child the SIGKILL that otherwise follows our death.
	Outlive bool

	blocked unix.Sigset_t // signals that the child starts with blocked
}

// A Child is a started process. Its owner must call End.
type Child struct {
	pid    int
	group  bool
	exited chan struct{}
	end    func() Exit
}

// An Exit is how a process ended.
type Exit struct {
	Status int         `json:"status"`
	Signal unix.Signal `json:"signal"` // 0 unless a signal ended it
}

// ExitOf decodes a status from wait.
func ExitOf(status unix.WaitStatus) Exit {
	if status.Signaled() {
		return Exit{Signal: status.Signal()}
	}
	return Exit{Status: status.ExitStatus()}
}

func (e Exit) String() string {
	if e.Signal != 0 {
		return fmt.Sprintf("was killed by signal %d (%v)", int(e.Signal), e.Signal)
	}
	return fmt.Sprintf("exited with status %d", e.Status)
}

// sealInherited keeps the descriptors that we inherited from our children.
// Those that Go opens are close-on-exec already.
var sealInherited = sync.OnceFunc(func() {
	unix.CloseRange(3, math.MaxUint32, unix.CLOSE_RANGE_CLOEXEC)
})

// Start runs the command. If the exec fails, the error is its errno.
func Start(command Command) (*Child, error) {
	sealInherited()
	attr := &syscall.ProcAttr{Env: command.Env, Sys: &syscall.SysProcAttr{Setpgid: command.Group}}
	if !command.Outlive {
		attr.Sys.Pdeathsig = unix.SIGKILL
	}
	for _, file := range command.Files {
		attr.Files = append(attr.Files, file.Fd())
	}
	child := &Child{group: command.Group, exited: make(chan struct{})}
	child.end = sync.OnceValue(child.killAndReap)
	started := make(chan error)
	go func() {
		// Pdeathsig fires when the forking thread ends, so this goroutine
		// holds its thread for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		var mask unix.Sigset_t
		unix.PthreadSigmask(unix.SIG_BLOCK, &command.blocked, &mask)
		var err error
		child.pid, err = syscall.ForkExec(command.Path, command.Args, attr)
		unix.PthreadSigmask(unix.SIG_SETMASK, &mask, nil)
		started <- err
		if err == nil {
			// Unreaped, the child keeps its pid and group id from being reused.
			waitid(child.pid, unix.WEXITED|unix.WNOWAIT)
			close(child.exited)
		}
	}()
	err := <-started
	runtime.KeepAlive(command.Files)
	if err != nil {
		return nil, err
	}
	return child, nil
}

// waitid reports whether the process is in one of the states in options.
func waitid(pid, options int) bool {
	var info unix.Siginfo
	for unix.Waitid(unix.P_PID, pid, &info, options, nil) == unix.EINTR {
	}
	return info.Signo != 0
}

// Pid is the child's process id, valid until End.
func (c *Child) Pid() int { return c.pid }

// Exited is closed when the child has ended.
func (c *Child) Exited() <-chan struct{} { return c.exited }

// HasExited reports whether Exited is closed.
func (c *Child) HasExited() bool {
	select {
	case <-c.exited:
		return true
	default:
		return false
	}
}

func (c *Child) stopped() bool {
	return waitid(c.pid, unix.WSTOPPED|unix.WNOHANG|unix.WNOWAIT)
}

// End waits until the child exits or the deadline passes, sends SIGKILL to it
// and its group, and reaps it. Later calls return the same Exit.
func (c *Child) End(deadline time.Time) Exit {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	select {
	case <-c.exited:
	case <-timer.C:
	}
	return c.end()
}

func (c *Child) killAndReap() Exit {
	if c.group {
		unix.Kill(-c.pid, unix.SIGKILL)
	}
	unix.Kill(c.pid, unix.SIGKILL) // it may have left its group
	<-c.exited
	var status unix.WaitStatus
	unix.Wait4(c.pid, &status, 0, nil)
	return ExitOf(status)
}

// Find resolves a program's name as a shell does: a name with a slash is a
// path, and any other is looked up on $PATH.
func Find(name string) (string, error) { return locate.OnPath(name) }

// ExplainExec adds the likely reason to the errno of a failed exec of path.
func ExplainExec(path string, err error) error {
	if _, statErr := os.Stat(path); statErr != nil {
		return err
	}
	if cause := runnable.Diagnose(path, runnable.Host{}); cause != "" {
		return fmt.Errorf("%w (%s)", err, cause)
	}
	return err
}
