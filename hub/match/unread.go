package match

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
)

// HasUnread reports whether a player on a socket is about to read bytes that
// we have sent, as when it is waiting for a core. If that cannot be told, it
// reports false.
func (s *seatStream) HasUnread() bool {
	conn, ok := s.channel.(*net.TCPConn)
	if !ok {
		return false
	}
	// Listing the sockets takes milliseconds, and most players are asleep.
	pids := s.kept.Processes()
	if len(pids) == 0 || allAsleep(pids) {
		return false
	}
	theirs, ours := conn.RemoteAddr().(*net.TCPAddr).Port, conn.LocalAddr().(*net.TCPAddr).Port
	for _, family := range []string{"tcp", "tcp6"} { // Java dials IPv4 from an IPv6 socket
		// The table under a process is that of its own network namespace.
		table, err := os.Open(fmt.Sprintf("/proc/%d/net/%s", pids[0], family))
		if err != nil {
			return false
		}
		unread, found := findUnread(table, theirs, ours)
		table.Close()
		if found {
			return unread
		}
	}
	return false
}

// findUnread looks for an established connection in a table like
// /proc/net/tcp, and reports whether its receive queue holds anything.
func findUnread(table io.Reader, localPort, remotePort int) (unread, found bool) {
	const established = "01"
	local, remote := fmt.Sprintf(":%04X", localPort), fmt.Sprintf(":%04X", remotePort)
	for rows := bufio.NewScanner(table); rows.Scan(); {
		// number, local address, remote address, state, send queue:receive queue
		f := strings.Fields(rows.Text())
		if len(f) > 4 && strings.HasSuffix(f[1], local) && strings.HasSuffix(f[2], remote) && f[3] == established {
			return !strings.HasSuffix(f[4], ":00000000"), true
		}
	}
	return false, false
}
