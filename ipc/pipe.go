package ipc

import (
	"os"

	"golang.org/x/sys/unix"

	"agon/internal/wire"
)

// PipeTo returns a close-on-exec pipe to a child. Our end takes deadlines;
// theirs blocks, as programs expect.
func PipeTo() (ours, theirs *os.File, err error) { return pipe(1) }

// PipeFrom is like PipeTo, for a pipe from a child.
func PipeFrom() (ours, theirs *os.File, err error) { return pipe(0) }

func pipe(ourEnd int) (ours, theirs *os.File, err error) {
	var fds [2]int
	if err := unix.Pipe2(fds[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe", err)
	}
	unix.SetNonblock(fds[ourEnd], true) // cannot fail on a new pipe
	return os.NewFile(uintptr(fds[ourEnd]), "pipe"), os.NewFile(uintptr(fds[1-ourEnd]), "pipe"), nil
}

// Stdio returns both ends of pipes for a child's stdin and stdout.
func Stdio() (ours, theirs wire.Pipes, err error) {
	if ours.Out, theirs.In, err = PipeTo(); err != nil {
		return ours, theirs, err
	}
	if ours.In, theirs.Out, err = PipeFrom(); err != nil {
		ours.Out.Close()
		theirs.In.Close()
	}
	return ours, theirs, err
}
