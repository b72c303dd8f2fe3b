package tcp

import (
	"net"
	"syscall"

	"golang.org/x/sys/unix"
)

// HungUp reports whether the peer has closed its end of conn, or the connection has
// broken. It neither waits nor reads, so what the peer sent stays to be read.
func HungUp(conn net.Conn) bool {
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return false
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return true
	}
	gone := false
	err = raw.Control(func(fd uintptr) {
		poll := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
		for {
			if _, err := unix.Poll(poll, 0); err != unix.EINTR {
				break
			}
		}
		gone = poll[0].Revents != 0
	})
	return gone || err != nil
}
