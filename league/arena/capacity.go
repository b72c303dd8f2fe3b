package arena

import (
	"fmt"
	"runtime"

	"github.com/shirou/gopsutil/v3/mem"
	"golang.org/x/sys/unix"

	"agon/internal/hint"
)

const (
	// A seat holds six descriptors, and eight more while its bot starts.
	seatFiles  = 14
	otherFiles = 24
	// maxSeats leaves spare uids for other runs on the machine.
	maxSeats = 400
)

// FairJobs is how many games this machine can play at once, with a core and
// the given bytes of memory for every bot.
func FairJobs(seats int, memory int64) int {
	jobs := runtime.GOMAXPROCS(0) / seats // which knows a container's CPU quota
	if host, err := mem.VirtualMemory(); err == nil {
		jobs = min(jobs, int(host.Available/uint64(memory))/seats)
	}
	return max(1, jobs)
}

// FitJobs lowers the number of games at once to what our descriptors allow.
// It returns notes for the user about that and about an overloaded machine.
func FitJobs(jobs, seats int) (fitted int, notes []string, err error) {
	var files unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_NOFILE, &files); err != nil {
		return 0, nil, err
	}
	room := (int(min(files.Cur, 1<<20)) - otherFiles) / (seats * seatFiles)
	if room < 1 {
		return 0, nil, hint.With(fmt.Errorf("one game needs %d open files, and the limit is %d", otherFiles+seats*seatFiles, files.Cur),
			"raise it with ulimit -n")
	}
	if jobs > room {
		jobs, notes = room, append(notes, fmt.Sprintf("jobs lowered from %d to %d: the limit on open files is %d (ulimit -n)", jobs, room, files.Cur))
	}
	if most := maxSeats / seats; jobs > most {
		jobs, notes = most, append(notes, fmt.Sprintf("jobs lowered to %d, the most for one machine", most))
	}
	return jobs, notes, nil
}
