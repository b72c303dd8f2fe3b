package keeper

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"agon/ipc"
)

// endTime bounds the keeper's killing and reaping. Past it, the hub kills the
// keeper, which only a player that shares its uid can have stopped.
const endTime = 20 * time.Second

// A Kept is the hub's hold on a running player. Its owner must call End.
type Kept struct {
	keeper  *ipc.Child
	control *os.File
	reports *json.Decoder
}

// Start runs the plan with the given stdin, stdout and stderr, and returns
// once the player's exec has succeeded. A *StartError is the player's fault;
// any other error is ours.
func Start(ctx context.Context, plan Plan, stdin, stdout, stderr *os.File) (*Kept, error) {
	planned, err := plan.share()
	if err != nil {
		return nil, err
	}
	defer planned.Close()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	unix.SetNonblock(fds[0], true)
	ours, theirs := os.NewFile(uintptr(fds[0]), "keeper"), os.NewFile(uintptr(fds[1]), "hub")
	keeper, err := ipc.Start(ipc.Command{
		Path:    ipc.Self,
		Args:    []string{"keeper", keeperFlag},
		Env:     helperEnv,
		Files:   []*os.File{stdin, stdout, stderr, planFD: planned, controlFD: theirs},
		Group:   true,
		Outlive: true,
	})
	theirs.Close()
	if err != nil {
		ours.Close()
		return nil, fmt.Errorf("cannot start the keeper: %w", err)
	}
	kept := &Kept{keeper, ours, json.NewDecoder(ours)}
	if err := kept.awaitLaunch(ctx, plan.Path); err != nil {
		kept.End(time.Time{})
		return nil, err
	}
	return kept, nil
}

// helperEnv keeps the keeper and the trampoline small on a large machine.
var helperEnv = []string{"GOMAXPROCS=1"}

func (k *Kept) awaitLaunch(ctx context.Context, path string) error {
	defer context.AfterFunc(ctx, k.Kill)()
	var l launch
	err := k.reports.Decode(&l)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return nil // End will tell: the player can have killed its keeper already
	case l.Failure != "":
		return errors.New(l.Failure)
	}
	switch l.Errno {
	case 0:
		return nil
	case unix.EAGAIN, unix.EMFILE, unix.ENFILE, unix.EIO, unix.ETXTBSY:
		return fmt.Errorf("cannot run %s for now: %w", path, l.Errno)
	}
	return &StartError{fmt.Sprintf("cannot run %s: %v", path, ipc.ExplainExec(path, l.Errno))}
}

// Processes lists the player's whole tree.
func (k *Kept) Processes() []int { return ipc.Descendants(k.keeper.Pid()) }

// Exited is closed once the player has ended, and all that it started.
func (k *Kept) Exited() <-chan struct{} { return k.keeper.Exited() }

// HasExited reports whether Exited is closed.
func (k *Kept) HasExited() bool { return k.keeper.HasExited() }

// Kill has the keeper end the player now. Any goroutine may call it.
func (k *Kept) Kill() {
	if raw, err := k.control.SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) { unix.Shutdown(int(fd), unix.SHUT_WR) })
	}
}

// End gives the player until the deadline to exit, kills whatever is left,
// and reports. An error means that the keeper itself was lost.
func (k *Kept) End(deadline time.Time) (Report, error) {
	defer k.control.Close()
	select {
	case <-k.Exited():
	case <-time.After(time.Until(deadline)):
		k.Kill()
		unix.Kill(k.keeper.Pid(), unix.SIGCONT)
	}
	exit := k.keeper.End(time.Now().Add(endTime))
	var report Report
	if err := k.reports.Decode(&report); err != nil {
		return Report{}, fmt.Errorf("the player's keeper %v", exit)
	}
	return report, nil
}
