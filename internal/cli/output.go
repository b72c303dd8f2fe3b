package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"golang.org/x/sys/unix"

	"agon/internal/wire"
)

const (
	pipeBuf        = 4096 // a writable pipe takes this much without blocking
	outputPollTime = 50   // milliseconds between looks at the context
)

type output struct {
	ctx  context.Context
	file wire.Direct
	fd   int32
}

// Stdout returns the standard output as a writer that gives up once ctx is
// cancelled, so that a reader who has stalled cannot hold up a shutdown.
func Stdout(ctx context.Context) io.Writer {
	return output{ctx, wire.Direct{File: os.Stdout}, int32(unix.Stdout)}
}

func (o output) Write(data []byte) (int, error) {
	written := 0
	for written < len(data) {
		for poll := []unix.PollFd{{Fd: o.fd, Events: unix.POLLOUT}}; !wire.ReadyNow(&poll[0]); unix.Poll(poll, outputPollTime) {
			if o.ctx.Err() != nil {
				return written, o.ctx.Err()
			}
		}
		n, err := o.file.Write(data[written:min(len(data), written+pipeBuf)])
		written += n
		if err != nil {
			return written, fmt.Errorf("cannot write to stdout: %w", err)
		}
	}
	return written, nil
}

// Await runs work, which may block without end, as opening a FIFO does. If
// ctx is cancelled first it abandons work and returns the context's error.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
