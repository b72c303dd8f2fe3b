// Package tcp dials, listens and accepts, with errors that name their cause.
// Go sets TCP_NODELAY on every connection.
package tcp

import (
	"context"
	"errors"
	"fmt"
	"net"
	"syscall"
	"time"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
)

const dialTime = 10 * time.Second

// Address joins a host and a port.
func Address(host string, port settings.Port) string {
	return net.JoinHostPort(host, port.String())
}

// Dial connects to a game server, waiting at most 10 seconds.
func Dial(ctx context.Context, host string, port settings.Port) (*net.TCPConn, error) {
	address := Address(host, port)
	dialer := net.Dialer{Timeout: dialTime}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err == nil {
		return conn.(*net.TCPConn), nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return nil, hint.With(fmt.Errorf("unknown host %s: %s", text.Excerpt(host), lookup.Err),
			"check the host's name, or give its IP address")
	}
	return nil, hint.With(fmt.Errorf("cannot connect to %s: %w", address, cause(err)),
		"check that the server is running, and on this host and port")
}

// cause strips the net package's repetition of the address from err.
func cause(err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno
	}
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Err
	}
	return err
}
