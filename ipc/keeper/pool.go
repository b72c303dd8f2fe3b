package keeper

import (
	"encoding/json"
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"agon/ipc"
)

// endTime bounds a keeper's killing and reaping. Past it the hub kills the
// keeper, which only a player that shares its uid can have stopped.
const endTime = 20 * time.Second

// A Pool keeps idle keepers for the next players, since starting one costs
// more than a short game. The zero Pool is ready for use, and its owner must
// call Close. With a nil *Pool each player gets a keeper of its own.
type Pool struct {
	mu   sync.Mutex
	idle []*process
}

// process is the hub's hold on a keeper.
type process struct {
	*ipc.Child
	control *os.File
	inbox   *inbox
	answers *json.Decoder
}

func (p *Pool) get() (*process, error) {
	for keeper := p.pop(); keeper != nil; keeper = p.pop() {
		if !keeper.HasExited() {
			return keeper, nil
		}
		keeper.close()
	}
	return hubStartKeeper()
}

func (p *Pool) pop() (keeper *process) {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		keeper, p.idle = p.idle[last], p.idle[:last]
	}
	return keeper
}

func (p *Pool) put(keeper *process) {
	if p == nil {
		keeper.close()
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, keeper)
}

// Close ends the idle keepers.
func (p *Pool) Close() {
	for keeper := p.pop(); keeper != nil; keeper = p.pop() {
		keeper.close()
	}
}

func hubStartKeeper() (*process, error) {
	null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	defer null.Close()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	unix.SetNonblock(fds[0], true)
	ours, theirs := os.NewFile(uintptr(fds[0]), "keeper"), os.NewFile(uintptr(fds[1]), "hub")
	defer theirs.Close()
	child, err := ipc.Start(ipc.Command{
		Path:    ipc.Self,
		Args:    []string{"keeper", keeperFlag},
		Env:     []string{"GOMAXPROCS=1"},
		Files:   []*os.File{null, null, null, controlFD: theirs},
		Group:   true,
		Outlive: true,
	})
	if err != nil {
		ours.Close()
		return nil, fmt.Errorf("cannot start a keeper: %w", err)
	}
	in := &inbox{control: ours}
	return &process{child, ours, in, json.NewDecoder(in)}, nil
}

func (k *process) close() ipc.Exit {
	k.control.Close()
	unix.Kill(k.Pid(), unix.SIGCONT)
	return k.End(time.Now().Add(endTime))
}
