package keeper

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"agon/ipc"
)

// keeperMain starts the player, waits until it exits or the hub lets go, and
// ends everything that it started. A signal that ends the keeper leaves the
// hub without a report, so that the player is not blamed.
func keeperMain(plan Plan, control *os.File) {
	hub := json.NewEncoder(control)
	ipc.NameProcess("keeper")
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, unix.SIGINT, unix.SIGTERM, unix.SIGHUP)
	endOrphans := ipc.AdoptOrphans()
	defer keeperRemove(plan.Scratch)

	pid, outcome := keeperLaunch(plan)
	keeperDropStdio()
	hub.Encode(outcome)
	if pid == 0 {
		return
	}

	player := &player{pid: pid}
	go func() {
		control.Read(make([]byte, 1))
		player.kill(false)
	}()
	go func() {
		<-signals
		player.kill(true)
	}()
	report, interrupted := player.wait()
	endOrphans()

	var usage unix.Rusage
	unix.Getrusage(unix.RUSAGE_CHILDREN, &usage)
	report.CPU = time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	report.MaxRSS = int64(usage.Maxrss) << 10
	if !interrupted {
		hub.Encode(report)
	}
}

// keeperLaunch runs on the main thread, to which init is locked, so the
// player's Pdeathsig follows the keeper's own life.
func keeperLaunch(plan Plan) (pid int, outcome launch) {
	ours, theirs, err := os.Pipe()
	if err != nil {
		return 0, launch{Failure: err.Error()}
	}
	defer ours.Close()
	start := func(sys *syscall.SysProcAttr) (int, error) {
		sys.Setpgid = true
		return syscall.ForkExec(ipc.Self, []string{"keeper", trampolineFlag}, &syscall.ProcAttr{
			Env:   helperEnv,
			Files: []uintptr{0, 1, 2, planFD: planFD, controlFD: theirs.Fd()},
			Sys:   sys,
		})
	}
	if plan.wantsNamespace() {
		pid, _ = start(ownNamespace())
	}
	if pid == 0 {
		pid, err = start(&syscall.SysProcAttr{})
	}
	theirs.Close()
	if err != nil {
		return 0, launch{Failure: "cannot start the trampoline: " + err.Error()}
	}
	// A successful exec closes the pipe with nothing said.
	json.NewDecoder(ours).Decode(&outcome)
	return pid, outcome
}

// keeperDropStdio leaves the player alone with its pipes, so that the hub
// sees when it closes them.
func keeperDropStdio() {
	if null, err := unix.Open(os.DevNull, unix.O_RDWR|unix.O_CLOEXEC, 0); err == nil {
		for fd := range 3 {
			unix.Dup3(null, fd, 0)
		}
		unix.Close(null)
	}
}

// keeperRemove deletes the scratch folder, whatever modes the player left in it.
func keeperRemove(scratch string) {
	if scratch == "" || os.RemoveAll(scratch) == nil {
		return
	}
	filepath.WalkDir(scratch, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() {
			os.Chmod(path, 0o700)
		}
		return nil
	})
	os.RemoveAll(scratch)
}

// player is the keeper's view of the process that it started.
type player struct {
	pid int

	mu          sync.Mutex // keeps a kill from reaching a reused pid
	reaped      bool
	killed      bool
	interrupted bool
}

func (p *player) kill(bySignal bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.reaped {
		p.killed, p.interrupted = true, p.interrupted || bySignal
		unix.Kill(-p.pid, unix.SIGKILL)
		unix.Kill(p.pid, unix.SIGKILL) // it may have left its group
	}
}

// wait reaps adopted orphans as they end, so that they stop counting against
// the thread limit, until the player itself has ended.
func (p *player) wait() (report Report, interrupted bool) {
	for !p.reaped {
		var info unix.Siginfo
		unix.Waitid(unix.P_ALL, 0, &info, unix.WEXITED|unix.WNOWAIT|unix.WALL, nil)
		p.mu.Lock()
		var status unix.WaitStatus
		if pid, _ := unix.Wait4(-1, &status, unix.WNOHANG|unix.WALL, nil); pid == p.pid {
			// A group with members keeps its id, even with its leader reaped.
			unix.Kill(-p.pid, unix.SIGKILL)
			p.reaped, interrupted = true, p.interrupted
			report = Report{Exit: ipc.ExitOf(status), Killed: p.killed && status.Signal() == unix.SIGKILL}
		}
		p.mu.Unlock()
	}
	return report, interrupted
}
