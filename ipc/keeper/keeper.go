package keeper

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/sandbox"
	"agon/ipc"
)

const sampleEvery = 25 * time.Millisecond

// keeper is the state of the keeper process.
type keeper struct {
	hub        *json.Encoder
	orders     chan order // nil once the hub is gone
	children   chan os.Signal
	signals    chan os.Signal // nil once one has come
	endOrphans func()
}

// keeperMain runs on the main thread, to which init is locked, so a player's
// Pdeathsig follows the keeper's own life.
func keeperMain() {
	ipc.NameProcess("keeper")
	orders := make(chan order)
	k := &keeper{
		hub: json.NewEncoder(os.NewFile(controlFD, "control")), orders: orders,
		children: make(chan os.Signal, 1), signals: make(chan os.Signal, 1), endOrphans: ipc.AdoptOrphans(),
	}
	signal.Notify(k.children, unix.SIGCHLD)
	signal.Notify(k.signals, unix.SIGINT, unix.SIGTERM, unix.SIGHUP)
	go func() {
		defer close(orders)
		for next, err := keeperReceive(); err == nil; next, err = keeperReceive() {
			orders <- next
		}
	}()
	for k.orders != nil && k.signals != nil {
		select {
		case next, open := <-k.orders:
			if !open {
				return
			}
			if next.stdio != nil { // or it is a kill that came too late
				k.keep(next)
			}
		case <-k.signals:
			return
		}
	}
}

// keep holds one player from its start until all that it started has ended.
func (k *keeper) keep(o order) {
	before := keeperChildrenCPU()
	player, err := sandbox.Start(o.plan.command(o.stdio))
	for _, fd := range o.stdio {
		unix.Close(fd) // the hub must see when the player closes them
	}
	var outcome launch
	if failed, ok := errors.AsType[sandbox.ExecError](err); ok {
		outcome.Errno = failed.Errno
	} else if err != nil {
		outcome.Failure = err.Error()
	}
	keeperSendLaunch(outcome, player.Listener())
	var report Report
	if player.Pid != 0 {
		report = k.wait(player)
	}
	k.endOrphans()
	report.Over = cmp.Or(report.Over, player.MeasureLeft().Over)
	player.Close()
	report.CPU = keeperChildrenCPU() - before
	keeperRemove(o.plan.Scratch)
	// After a signal the hub gets no report, so that the player is not blamed.
	if k.signals != nil {
		k.hub.Encode(report)
	}
}

// wait returns when the player has exited or, if it lingers, when the rest of
// its tree has or is to be killed. It reaps adopted orphans as they end, so
// that they stop counting against the thread limit.
func (k *keeper) wait(player *sandbox.Process) (report Report) {
	samples := time.NewTicker(sampleEvery)
	defer samples.Stop()
	defer func() { report.Ended = cmp.Or(report.Ended, Now()) }()
	for killed, lingering := false, false; ; {
		var status unix.WaitStatus
		var usage unix.Rusage
		pid, err := unix.Wait4(-1, &status, unix.WNOHANG|unix.WALL, &usage)
		if pid == player.Pid && !lingering {
			status, usage = player.Ending(status, usage)
			report.Exit, report.Killed = ipc.ExitOf(status), killed && status.Signal() == unix.SIGKILL
			report.MaxRSS = int64(usage.Maxrss) << 10
			if lingering = !killed && player.Lingers(status); !lingering {
				// A group with members keeps its id, even with its leader reaped.
				unix.Kill(-pid, unix.SIGKILL)
				return report
			}
		}
		if err == unix.ECHILD {
			return report
		}
		if pid > 0 {
			k.poke() // there may be more, but an order must get its turn
		}
		select {
		case <-k.children:
			continue
		case <-samples.C:
			now := player.Measure(func() []int { return ipc.Descendants(os.Getpid()) })
			if report.Peak = max(report.Peak, now.Memory); now.Over == "" || killed {
				continue
			}
			report.Over = now.Over
		case _, open := <-k.orders:
			if !open {
				k.orders = nil
			}
		case <-k.signals:
			k.signals = nil
		}
		if lingering { // its pid may be another's by now, and the orphans are ended next
			return report
		}
		killed, report.Ended = true, cmp.Or(report.Ended, Now())
		player.Kill()
	}
}

func (k *keeper) poke() {
	select {
	case k.children <- unix.SIGCHLD:
	default:
	}
}

func keeperChildrenCPU() time.Duration {
	var usage unix.Rusage
	unix.Getrusage(unix.RUSAGE_CHILDREN, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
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
