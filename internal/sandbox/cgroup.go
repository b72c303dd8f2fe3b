package sandbox

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

const (
	cgroupRoot = "/sys/fs/cgroup"
	// ownLeaf is the cgroup that we move to, since one that hands controllers
	// to its children may hold no process itself.
	ownLeaf = "hub"
)

// DelegatedCgroup returns the cgroup below which programs can be given their
// own, or says why there is none. It must first be called while this process
// has no children, and moves it into a cgroup one level down.
var DelegatedCgroup = sync.OnceValues(func() (string, error) {
	membership, _ := os.ReadFile("/proc/self/cgroup")
	_, own, _ := strings.Cut("\n"+string(membership), "\n0::")
	dir := filepath.Join(cgroupRoot, strings.TrimSpace(own))
	offered, _ := os.ReadFile(filepath.Join(dir, "cgroup.controllers"))
	members, _ := os.ReadFile(filepath.Join(dir, "cgroup.procs"))
	switch {
	case !slices.Contains(strings.Fields(string(offered)), "memory"):
		return "", errors.New("our cgroup has no memory controller of version 2")
	case !isDelegated(dir):
		return "", errors.New("our cgroup is not delegated to us")
	case strings.TrimSpace(string(members)) != strconv.Itoa(os.Getpid()):
		return "", errors.New("other processes share our cgroup")
	}
	leaf := &cgroup{filepath.Join(dir, ownLeaf)}
	os.Mkdir(leaf.dir, 0o755)
	if err := leaf.add(os.Getpid()); err != nil {
		return "", err
	}
	parent := &cgroup{dir}
	for _, optional := range []string{"+pids", "+cpu", "+cpuset"} {
		parent.write("cgroup.subtree_control", optional)
	}
	if err := parent.write("cgroup.subtree_control", "+memory"); err != nil {
		return "", err
	}
	return dir, nil
})

// isDelegated reports whether the cgroup is ours to manage. Root could write to
// any, so there it takes systemd's mark.
func isDelegated(dir string) bool {
	if os.Geteuid() == 0 {
		_, err := unix.Getxattr(dir, "trusted.delegate", nil)
		return err == nil
	}
	return unix.Access(dir, unix.W_OK) == nil && unix.Access(filepath.Join(dir, "cgroup.subtree_control"), unix.W_OK) == nil
}

// A cgroup holds one program. A nil one does nothing.
type cgroup struct {
	dir string
}

// makeCgroup sets the ceilings that hold between samples. The kernel counts
// files in a machine as memory, so that ceiling has room for them.
func makeCgroup(spec *Spec, limits Limits) (*cgroup, error) {
	dir, err := os.MkdirTemp(spec.Cgroup, "seat-")
	if err != nil {
		return nil, err
	}
	c := &cgroup{dir}
	// The controllers and files that these need may be missing.
	c.write("memory.oom.group", "1")
	c.write("memory.swap.max", "0")
	if limits.Threads > 0 {
		c.write("pids.max", strconv.Itoa(limits.Threads+threadSlack))
	}
	var cores []string
	for _, core := range spec.Cores {
		cores = append(cores, strconv.Itoa(core))
	}
	c.write("cpuset.cpus", strings.Join(cores, ","))
	if limits.Memory > 0 {
		err = c.write("memory.max", fmt.Sprint(limits.Memory+limits.Disk+maxCopiedBytes+2*diskSlack))
	}
	return c, err
}

func (c *cgroup) write(file, value string) error {
	f, err := os.OpenFile(filepath.Join(c.dir, file), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = f.WriteString(value)
	return errors.Join(err, f.Close())
}

func (c *cgroup) add(pid int) error {
	if c == nil {
		return nil
	}
	return c.write("cgroup.procs", strconv.Itoa(pid))
}

// memory returns the bytes that cannot be given back, less those of the machine's files.
func (c *cgroup) memory(files int64) int64 {
	stat := readFields(filepath.Join(c.dir, "memory.stat"))
	return stat["anon"] + max(0, stat["shmem"]-files) + stat["sock"] + max(0, stat["kernel"]-stat["slab_reclaimable"])
}

// wasKilled reports whether the cgroup's own ceiling, and not the host's lack
// of memory, has ended the program.
func (c *cgroup) wasKilled() bool {
	if c == nil {
		return false
	}
	events := readFields(filepath.Join(c.dir, "memory.events"))
	return events["oom"] > 0 && events["oom_kill"] > 0
}

func (c *cgroup) remove() {
	if c != nil {
		unix.Rmdir(c.dir)
	}
}
