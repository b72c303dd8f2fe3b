package sandbox

import (
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// slowEvery is how many samples share one look at the things that are slow to measure.
const slowEvery = 4

// A Usage is one sample of a program's whole tree.
type Usage struct {
	Memory int64 // resident bytes
	// Over says which limit it has passed, if any.
	Over string
}

// space is what files take up.
type space struct {
	bytes, files int64
}

// A gauge remembers what one sample needs of the ones before.
type gauge struct {
	samples    int
	folders    space // on the host
	hidden     int64 // bytes of memory that no process need have mapped
	unlinked   int64 // bytes in the host's files that are open but have no name
	overBefore bool
}

// Measure samples the program. Without a machine, tree must list its processes.
func (p *Process) Measure(tree func() []int) Usage {
	if p.isMachine() {
		return p.measure(p.machineProcesses())
	}
	var procs []procDir
	for _, pid := range tree() {
		procs = append(procs, procDir(fmt.Sprint("/proc/", pid)))
	}
	return p.measure(procs)
}

// MeasureLeft measures what the program's processes left when they ended.
func (p *Process) MeasureLeft() Usage { return p.measure(nil) }

func (p *Process) measure(procs []procDir) Usage {
	g, limits := &p.gauge, p.command.Limits
	if g.samples++; p.command.Spec != nil && (g.samples%slowEvery == 0 || len(procs) == 0) {
		g.folders = measureFolders(p.command.Spec.writable())
		g.hidden, g.unlinked = p.measureNameless(procs)
	}
	root := p.measureRoot()
	threads, memory := measureProcesses(procs, g.hidden, limits.Memory)
	if p.cgroup != nil {
		memory = p.cgroup.memory(root.bytes)
	}
	// A child that has been started but has not yet run its program seems to
	// hold all its parent's memory again, so that is given one more sample.
	over := limits.Memory > 0 && memory > limits.Memory
	over, g.overBefore = over && (g.overBefore || len(procs) == 1), over

	u := Usage{Memory: memory}
	switch {
	case limits.Threads > 0 && threads > limits.Threads:
		u.Over = fmt.Sprintf("ran %d threads, over the thread limit of %d", threads, limits.Threads)
	case limits.Disk > 0 && root.bytes+g.folders.bytes+g.unlinked-p.initial.bytes > limits.Disk:
		u.Over = fmt.Sprintf("wrote more than the disk limit of %d MiB", limits.Disk>>20)
	case limits.Disk > 0 && root.files+g.folders.files-p.initial.files > maxFiles:
		u.Over = fmt.Sprintf("made more than the disk limit of %d files", maxFiles)
	case over:
		u.Over = fmt.Sprintf("used %d MiB, over the memory limit of %d MiB", (memory+1<<20-1)>>20, limits.Memory>>20)
	case len(procs) == 0 && p.cgroup.wasKilled():
		u.Over = fmt.Sprintf("used more than the memory limit of %d MiB", limits.Memory>>20)
	}
	return u
}

func (p *Process) measureRoot() (used space) {
	if !p.isMachine() || len(p.files) == 0 {
		return used
	}
	var root unix.Statfs_t
	if raw, err := p.files[rootFile].SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) { unix.Fstatfs(int(fd), &root) })
	}
	return space{int64(root.Blocks-root.Bfree) * int64(root.Bsize), int64(root.Files - root.Ffree)}
}

func measureFolders(dirs []string) (used space) {
	for _, dir := range dirs {
		filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
			if err != nil {
				return nil
			}
			if info, err := entry.Info(); err == nil {
				used = space{used.bytes + info.Sys().(*syscall.Stat_t).Blocks*512, used.files + 1}
				if info.IsDir() && info.Mode()&0o500 != 0o500 {
					openUp(path)
				}
			}
			return nil
		})
	}
	return used
}

// openUp lets us read a folder that the program has closed, so that nothing
// can be hidden there. A link that has taken its place is not followed.
func openUp(dir string) {
	if held, err := unix.Openat2(unix.AT_FDCWD, dir, &unix.OpenHow{Flags: unix.O_PATH | unix.O_DIRECTORY | unix.O_CLOEXEC, Resolve: unix.RESOLVE_NO_SYMLINKS}); err == nil {
		unix.Chmod(procPath(fd(held)), 0o700)
		unix.Close(held)
	}
}

// measureNameless finds what the program holds that is in no folder and need
// be in no mapping: memory files, System V segments and deleted files.
func (p *Process) measureNameless(procs []procDir) (memory, disk int64) {
	if len(procs) == 0 {
		return 0, 0
	}
	seen := map[[2]uint64]bool{}
	for _, proc := range procs {
		dir := string(proc) + "/fd/"
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			var file unix.Stat_t
			name, _ := os.Readlink(dir + entry.Name())
			if !strings.HasSuffix(name, " (deleted)") || unix.Stat(dir+entry.Name(), &file) != nil || file.Nlink > 0 || seen[[2]uint64{file.Dev, file.Ino}] {
				continue
			}
			seen[[2]uint64{file.Dev, file.Ino}] = true
			if strings.HasPrefix(name, "/memfd:") {
				memory += file.Blocks * 512
			} else if !p.isMachine() {
				disk += file.Blocks * 512
			}
		}
	}
	return memory + p.measureSegments(), disk
}

func (p *Process) measureSegments() (total int64) {
	const idColumn, residentColumn = 1, 14
	var table []byte
	switch {
	case p.supervisor != nil:
		table, _ = os.ReadFile(segmentTable)
	case p.isMachine() && len(p.files) > 1 && p.files[len(p.files)-1] != p.Listener():
		table, _ = io.ReadAll(io.NewSectionReader(p.files[len(p.files)-1], 0, math.MaxInt64))
	}
	for line := range strings.Lines(string(table)) {
		if columns := strings.Fields(line); len(columns) > residentColumn {
			id, _ := strconv.Atoi(columns[idColumn])
			if resident, err := strconv.ParseInt(columns[residentColumn], 10, 64); err == nil && (p.isMachine() || p.supervisor.objects.ownsSegment(id)) {
				total += resident
			}
		}
	}
	return total
}
