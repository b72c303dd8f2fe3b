package tcp

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"syscall"
	"time"

	"agon/internal/hint"
)

const (
	acceptPause = 50 * time.Millisecond
	refuseTime  = 100 * time.Millisecond
	warnEvery   = 10 * time.Second
)

// Listen opens a listener on address, which is host:port.
func Listen(address string) (*net.TCPListener, error) {
	listener, err := net.Listen("tcp", address)
	if err == nil {
		return listener.(*net.TCPListener), nil
	}
	advice := "give one of this machine's addresses, such as 127.0.0.1"
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		advice = "another server has that port: stop it, or choose another"
	case errors.Is(err, syscall.EACCES):
		advice = "ports below 1024 need root"
	case errors.Is(err, syscall.EMFILE):
		advice = "raise the limit on open files (ulimit -n)"
	}
	return nil, hint.With(fmt.Errorf("cannot listen on %s: %w", address, cause(err)), advice)
}

// A Server accepts a bounded number of connections.
type Server struct {
	MaxConns int
	Full     []byte // sent to a connection past MaxConns, which is then closed
	Log      *slog.Logger
	// Handle runs in a goroutine of its own. The connection counts against
	// MaxConns until it is closed, by Handle or by whoever Handle gives it to.
	Handle func(net.Conn)
}

// Serve accepts until ctx is cancelled, then closes listener and waits for
// the handlers to return. When descriptors run out it says so and tries
// again, which leaves the open connections unharmed.
func (s Server) Serve(ctx context.Context, listener *net.TCPListener) {
	var handlers sync.WaitGroup
	defer handlers.Wait()
	defer listener.Close()
	defer context.AfterFunc(ctx, func() { listener.Close() })()

	slots := make(chan struct{}, s.MaxConns)
	var lastFailure, lastRefusal time.Time
	for {
		conn, err := listener.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			if due(&lastFailure) {
				s.Log.Warn("cannot accept a connection", "cause", cause(err),
					"hint", "raise the limit on open files (ulimit -n, LimitNOFILE)")
			}
			time.Sleep(acceptPause)
			continue
		}
		select {
		case slots <- struct{}{}:
			counted := &countedConn{conn, sync.OnceFunc(func() { <-slots })}
			handlers.Go(func() { s.Handle(counted) })
		default:
			if due(&lastRefusal) {
				s.Log.Warn("too many connections", "limit", s.MaxConns, "refused", conn.RemoteAddr())
			}
			conn.SetWriteDeadline(time.Now().Add(refuseTime))
			conn.Write(s.Full)
			conn.Close()
		}
	}
}

// due keeps a repeated warning from flooding the log.
func due(last *time.Time) bool {
	if time.Since(*last) < warnEvery {
		return false
	}
	*last = time.Now()
	return true
}

type countedConn struct {
	*net.TCPConn
	release func()
}

func (c *countedConn) Close() error {
	c.release()
	return c.TCPConn.Close()
}
