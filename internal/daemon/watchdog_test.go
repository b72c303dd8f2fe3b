package daemon_test

import (
	"strings"
	"sync"
	"testing"

	"agon/internal/daemon"
	"agon/internal/testkit"
)

func TestWatchdogGoesHungryWhileAPartIsStuck(t *testing.T) {
	manager := testkit.NewManager(t)
	for _, variable := range manager.Env {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	var lock sync.Mutex
	defer daemon.WatchLock("the lock", &lock)()
	daemon.Ready(t.Context())
	manager.Await("WATCHDOG=1")

	expectStuck := func(part string, free func()) {
		t.Helper()
		manager.Await("STATUS=No response from " + part)
		free()
		if heard := manager.Next(); heard != "STATUS=" {
			t.Errorf("while %s was stuck, systemd heard %q", part, heard)
		}
		manager.Await("WATCHDOG=1")
	}
	lock.Lock()
	expectStuck("the lock", lock.Unlock)
	beat, stop := daemon.WatchLoop("the loop")
	expectStuck("the loop", beat)
	expectStuck("the loop", stop)
}
