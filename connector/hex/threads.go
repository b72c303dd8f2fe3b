package hex

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"agon/internal/hint"
)

const (
	// runtimeThreads is the most threads that connector and thinker have beside
	// those that search.
	runtimeThreads = 14
	// fewestThreads is the lowest enforced limit that they can run under.
	fewestThreads = 12

	threadsHint = "Go's own threads count too: start hex-server with -t 16"
)

// searchThreads returns how many threads may search under MSG_START's limit.
// A limit that may be enforced has to hold Go's own threads too.
func searchThreads(limit uint32, cpus int) int {
	threads := int(limit)
	if threads >= fewestThreads {
		threads -= runtimeThreads
	}
	return max(1, min(threads, cpus))
}

// checkThreadLimit fails where the kernel's limit would crash the Go runtime
// later. That limit does not bind root.
func checkThreadLimit() error {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NPROC, &limit) != nil || limit.Cur >= fewestThreads || os.Getuid() == 0 {
		return nil
	}
	return hint.With(fmt.Errorf("cannot run under a limit of %d threads", limit.Cur), threadsHint)
}
