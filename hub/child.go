package hub

import (
	"errors"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/wire"
	"agon/ipc"
)

// A Child is a player that runs without limits, in a process group of its own,
// and is seated on its stdin and stdout. Its stderr is discarded. It is a
// wire.Stream, and its owner must call End.
type Child struct {
	wire.Pipes
	process *ipc.Child
}

// StartChild runs a program, which may be on $PATH, with our environment.
func StartChild(program string, args ...string) (*Child, error) {
	path, err := ipc.Find(program)
	if err != nil {
		return nil, err
	}
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	defer null.Close()
	ours, theirs, err := ipc.Stdio()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	process, err := ipc.Start(ipc.Command{
		Path:  path,
		Args:  append([]string{program}, args...),
		Env:   os.Environ(),
		Files: []*os.File{theirs.In, theirs.Out, null},
		Group: true,
	})
	if err != nil {
		ours.Close()
		return nil, ipc.ExplainExec(path, err)
	}
	go func() {
		<-process.Exited()
		ours.SetReadDeadline(time.Unix(0, 1)) // wakes Read
	}()
	return &Child{ours, process}, nil
}

// Read reaches its end once the player has exited and its output is used up,
// even if a grandchild still holds the pipe open.
func (c *Child) Read(b []byte) (int, error) {
	if !c.process.HasExited() {
		n, err := c.Pipes.Read(b)
		if !errors.Is(err, os.ErrDeadlineExceeded) || !c.process.HasExited() {
			return n, err
		}
	}
	n := 0
	if raw, err := c.SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) { n, _ = unix.Read(int(fd), b) })
	}
	if n <= 0 {
		return 0, io.EOF
	}
	return n, nil
}

// End gives the player until the deadline to exit, and then kills its group.
func (c *Child) End(deadline time.Time) ipc.Exit {
	defer c.Close()
	return c.process.End(deadline)
}
