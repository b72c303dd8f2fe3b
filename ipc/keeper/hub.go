package keeper

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"agon/ipc"
)

// A Kept is the hub's hold on a running player. Its owner must call End.
type Kept struct {
	pool   *Pool
	keeper *process
	// machine is set if the first of the keeper's descendants is a machine's init.
	machine bool
	// Listener, for a player that has a machine and a port, is the socket that
	// listens there. It is the caller's to close.
	Listener *os.File

	exited chan struct{} // closed once these two are set
	report Report
	lost   error

	mu       sync.Mutex // keeps a late Kill from the keeper's next player
	released bool
}

// Start runs the plan with the given stdin, stdout and stderr, and returns
// once the player's exec has succeeded. A *StartError is the player's fault;
// any other error is ours.
func (p *Pool) Start(ctx context.Context, plan Plan, stdin, stdout, stderr *os.File) (*Kept, error) {
	keeper, err := p.get()
	if err != nil {
		return nil, err
	}
	var outcome launch
	unwatch := context.AfterFunc(ctx, func() { keeper.control.Close() })
	if err = hubSendStart(keeper.control, plan, stdin, stdout, stderr); err == nil {
		err = keeper.answers.Decode(&outcome)
	}
	listener := keeper.inbox.file
	keeper.inbox.file = nil
	if !unwatch() || err != nil {
		listener.Close()
		exit := keeper.close()
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("the player's keeper %v: %w", exit, err))
	}
	kept := &Kept{pool: p, keeper: keeper, machine: plan.Sandbox != nil && plan.Sandbox.Machine, Listener: listener, exited: make(chan struct{})}
	go func() {
		kept.lost = keeper.answers.Decode(&kept.report)
		close(kept.exited)
	}()
	if err := outcome.err(plan); err != nil {
		listener.Close()
		kept.End(time.Time{})
		return nil, err
	}
	return kept, nil
}

func (l launch) err(plan Plan) error {
	path := plan.Path
	if l.Failure != "" {
		return errors.New(l.Failure)
	}
	switch l.Errno {
	case 0:
		return nil
	case unix.EAGAIN, unix.EMFILE, unix.ENFILE, unix.EIO, unix.ETXTBSY:
		return fmt.Errorf("cannot run %s for now: %w", path, l.Errno)
	}
	if plan.Sandbox != nil { // the path means nothing here
		return &StartError{fmt.Sprintf("cannot run %s: %v", filepath.Base(path), l.Errno)}
	}
	return &StartError{fmt.Sprintf("cannot run %s: %v", path, ipc.ExplainExec(path, l.Errno))}
}

// Processes lists the player's whole tree, without a machine's init. It is valid until End returns.
func (k *Kept) Processes() []int {
	all := ipc.Descendants(k.keeper.Pid())
	if k.machine && len(all) > 0 {
		return all[1:]
	}
	return all
}

// Exited is closed once the player has ended, and all that it started.
func (k *Kept) Exited() <-chan struct{} { return k.exited }

// Kill has the keeper end the player now. Any goroutine may call it.
func (k *Kept) Kill() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if !k.released {
		k.keeper.control.Write([]byte{orderKill})
		unix.Kill(k.keeper.Pid(), unix.SIGCONT)
	}
}

// Wait gives the player until the deadline to exit, and kills whatever is left.
func (k *Kept) Wait(deadline time.Time) {
	select {
	case <-k.exited:
		return
	case <-time.After(time.Until(deadline)):
	}
	k.Kill()
	select {
	case <-k.exited:
	case <-time.After(endTime):
		unix.Kill(k.keeper.Pid(), unix.SIGKILL)
		<-k.exited
	}
}

// End waits as Wait does, gives up the keeper, and reports. An error means
// that the keeper itself was lost.
func (k *Kept) End(deadline time.Time) (Report, error) {
	k.Wait(deadline)
	k.mu.Lock()
	k.released = true
	k.mu.Unlock()
	if k.lost != nil {
		return Report{}, fmt.Errorf("the player's keeper %v", k.keeper.close())
	}
	k.pool.put(k.keeper)
	return k.report, nil
}
