package testkit

import (
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A Manager stands in for systemd, and hears a service's notifications.
type Manager struct {
	// Env points a service at the manager, and asks it to feed a watchdog.
	Env []string

	t      testing.TB
	socket net.PacketConn
}

// NewManager listens until the test ends.
func NewManager(t testing.TB) *Manager {
	t.Helper()
	path := filepath.Join(Dir(t), "notify")
	socket, err := net.ListenPacket("unixgram", path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	return &Manager{[]string{"NOTIFY_SOCKET=" + path, "WATCHDOG_USEC=300000"}, t, socket}
}

// Next returns the next notification.
func (m *Manager) Next() string {
	m.t.Helper()
	m.socket.SetDeadline(time.Now().Add(Patience))
	message := make([]byte, 4096)
	n, _, err := m.socket.ReadFrom(message)
	if err != nil {
		m.t.Fatalf("waiting for a notification: %v", err)
	}
	return string(message[:n])
}

// Await skips notifications until one begins with prefix.
func (m *Manager) Await(prefix string) {
	m.t.Helper()
	for deadline := time.Now().Add(Patience); !strings.HasPrefix(m.Next(), prefix); {
		if time.Now().After(deadline) {
			m.t.Fatalf("gave up waiting for %s", prefix)
		}
	}
}
