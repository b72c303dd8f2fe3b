// Package pause notices when this process has not been running: because it was
// stopped, because the machine was paused, or because it had to wait for a core.
package pause

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// A thread wakes once a beat, and a beat that is late by slack is a pause.
	beat  = 10 * time.Millisecond
	slack = 4 * time.Millisecond
	// maxWaited bounds how much waiting for a core one call of Since counts.
	// A bot can cause that, and must not gain unlimited time by it.
	maxWaited = 250 * time.Millisecond
	maxGaps   = 1024
)

// A gap is the time between two beats that were too far apart.
type gap struct {
	from, to time.Time
	waited   time.Duration // the part spent waiting for a core
}

var watch struct {
	sync.Mutex
	watchers int
	running  bool
	last     time.Time // the latest beat
	gaps     []gap
}

// Watch looks out for pauses until stop is called. Watches may overlap.
func Watch() (stop func()) {
	watch.Lock()
	defer watch.Unlock()
	if watch.watchers++; !watch.running {
		watch.running, watch.last = true, time.Now()
		go run()
	}
	return sync.OnceFunc(func() {
		watch.Lock()
		defer watch.Unlock()
		watch.watchers--
	})
}

func run() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	// Where the kernel lacks this file, every pause counts as a stop.
	stats, _ := os.Open("/proc/thread-self/schedstat")
	defer stats.Close()
	for before := waitedForCore(stats); ; {
		unix.Nanosleep(new(unix.NsecToTimespec(int64(beat))), nil)
		after := waitedForCore(stats)
		if !record(after - before) {
			return
		}
		before = after
	}
}

func waitedForCore(stats *os.File) time.Duration {
	var line [64]byte
	var ran, waited int64
	n, _ := stats.ReadAt(line[:], 0)
	fmt.Sscan(string(line[:n]), &ran, &waited)
	return time.Duration(waited)
}

// record notes a beat, and reports whether anyone still watches.
func record(waited time.Duration) bool {
	watch.Lock()
	defer watch.Unlock()
	now := time.Now()
	if now.Sub(watch.last) > beat+slack {
		watch.gaps = append(watch.gaps[max(0, len(watch.gaps)-maxGaps):], gap{watch.last, now, waited})
	}
	watch.last, watch.running = now, watch.watchers > 0
	return watch.running
}

// Since returns how long this process has been paused since then, while it
// was being watched. A pause that had only just ended then counts whole, since
// a deadline may have been worked out before it.
func Since(then time.Time) time.Duration {
	watch.Lock()
	defer watch.Unlock()
	gaps := watch.gaps
	// After a stop the caller may be the first to wake.
	if now := time.Now(); watch.running && now.Sub(watch.last) > beat+slack {
		gaps = append(slices.Clip(gaps), gap{from: watch.last, to: now})
	}
	var stopped, waited time.Duration
	for _, g := range slices.Backward(gaps) {
		if g.to.Before(then.Add(-slack)) {
			break
		}
		// The beat's own sleep may have hidden the start of a stop, but of no wait.
		if late := g.to.Sub(g.from) - beat; late-g.waited > slack {
			stopped, waited = stopped+late-g.waited+beat, waited+g.waited
		} else {
			waited += late
		}
	}
	return stopped + min(waited, maxWaited)
}
