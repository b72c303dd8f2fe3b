package testkit

import (
	"strconv"
	"testing"

	"golang.org/x/sys/unix"
)

// ReservePort returns a loopback port for a server that must be told its port,
// or must come back on the same one. A socket that is bound but does not listen
// holds it until the test ends: the kernel gives the port to nobody else, yet a
// server that sets SO_REUSEADDR, as all of ours do, can listen on it.
func ReservePort(t testing.TB) string {
	t.Helper()
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { unix.Close(socket) })
	// Binding first keeps us from sharing a port that another test has reserved.
	if err := unix.Bind(socket, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}); err != nil {
		t.Fatal(err)
	}
	if err := unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1); err != nil {
		t.Fatal(err)
	}
	address, err := unix.Getsockname(socket)
	if err != nil {
		t.Fatal(err)
	}
	return strconv.Itoa(address.(*unix.SockaddrInet4).Port)
}
