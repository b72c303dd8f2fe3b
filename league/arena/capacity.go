package arena

import (
	"context"
	"fmt"
	"runtime"

	"github.com/shirou/gopsutil/v3/mem"
	"golang.org/x/sync/semaphore"
	"golang.org/x/sys/unix"

	"agon/internal/hint"
	"agon/league/catalog"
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
	files := fileLimit()
	room := files.programs() / seats
	if room < 1 {
		return 0, nil, files.tooLowFor(seats)
	}
	if jobs > room {
		jobs, notes = room, append(notes, fmt.Sprintf("jobs lowered from %d to %d: the limit on open files is %d (ulimit -n)", jobs, room, files))
	}
	if most := maxSeats / seats; jobs > most {
		jobs, notes = most, append(notes, fmt.Sprintf("jobs lowered to %d, the most for one machine", most))
	}
	return jobs, notes, nil
}

// Programs is how many programs a game runs: its bots, and a folder's referee.
func Programs(seats int, s catalog.Settings) int {
	if s.Folder != "" {
		return seats + 1
	}
	return seats
}

// openFiles is a limit on descriptors.
type openFiles uint64

func fileLimit() openFiles {
	var files unix.Rlimit
	unix.Getrlimit(unix.RLIMIT_NOFILE, &files) // it fails only for a wrong argument
	return openFiles(files.Cur)
}

// programs is how many the limit lets us run at once.
func (f openFiles) programs() int { return (int(min(f, 1<<20)) - otherFiles) / seatFiles }

func (f openFiles) tooLowFor(programs int) error {
	return hint.With(fmt.Errorf("one game needs %d open files, and the limit is %d", otherFiles+programs*seatFiles, f),
		"raise it with ulimit -n")
}

// A capacity makes a game wait until there are descriptors and uids for its
// programs. A worker needs that, since it cannot know how large its games will be.
type capacity struct {
	files openFiles
	free  *semaphore.Weighted // in programs
}

func newCapacity() capacity {
	files := fileLimit()
	return capacity{files, semaphore.NewWeighted(int64(min(files.programs(), maxSeats)))}
}

func (c capacity) take(ctx context.Context, programs int) (release func(), err error) {
	if programs > c.files.programs() {
		return nil, c.files.tooLowFor(programs)
	}
	share := int64(min(programs, maxSeats))
	if err := c.free.Acquire(ctx, share); err != nil {
		return nil, err
	}
	return func() { c.free.Release(share) }, nil
}
