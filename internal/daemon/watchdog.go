package daemon

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// A probe returns once the part of the server that it tries has responded.
type probe struct {
	part string
	try  func()
}

// A process has one watchdog, so it has one set of probes.
var (
	probesMu sync.Mutex
	probes   = map[*probe]bool{}
)

// Watch has try called before each feeding of the watchdog, until stop. If a
// call never returns, systemd restarts the server. try should take the locks
// that the part needs for its work.
func Watch(part string, try func()) (stop func()) {
	p := &probe{part, try}
	probesMu.Lock()
	defer probesMu.Unlock()
	probes[p] = true
	return func() {
		probesMu.Lock()
		defer probesMu.Unlock()
		delete(probes, p)
	}
}

// WatchLock is Watch for a lock that is never held for long.
func WatchLock(part string, lock sync.Locker) (stop func()) {
	return Watch(part, func() {
		lock.Lock()
		defer lock.Unlock()
	})
}

// WatchLoop is Watch for a loop, which must call beat every few seconds.
func WatchLoop(part string) (beat, stop func()) {
	beats, stopped := make(chan struct{}, 1), make(chan struct{})
	forget := Watch(part, func() {
		select {
		case <-beats:
		case <-stopped:
		}
	})
	beat = func() {
		select {
		case beats <- struct{}{}:
		default:
		}
	}
	return beat, func() {
		forget()
		close(stopped)
	}
}

// feed feeds the watchdog whenever every probe has returned. The unit's status
// names a part that has held it up for half of its limit.
func feed(ctx context.Context, limit time.Duration) {
	for ctx.Err() == nil {
		probesMu.Lock()
		round := slices.Collect(maps.Keys(probes))
		probesMu.Unlock()
		for _, p := range round {
			late := time.AfterFunc(limit/2, func() { systemd.SdNotify(false, "STATUS=No response from "+p.part) })
			if p.try(); !late.Stop() {
				systemd.SdNotify(false, "STATUS=")
			}
		}
		systemd.SdNotify(false, systemd.SdNotifyWatchdog)
		select {
		case <-time.After(limit / 10):
		case <-ctx.Done():
		}
	}
}
