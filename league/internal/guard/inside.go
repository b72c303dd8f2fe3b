package guard

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"agon/hub"
)

// probeFlag, with a target in JSON, turns our executable into the probe: the
// program that sits in a seat and tries the guards.
const probeFlag = "--seat-probe"

// A target is all that the probe is to try. Each part belongs to the process
// that started it.
type target struct {
	// Exceed, if set, is the one limit to pass, in place of all other trials.
	Exceed hub.Guard

	Secret, Readable string // files outside the seat; it may read the second
	Pid              int
	PidNamespace     string
	Address          string // a listener that is not its seat
	Segment          int    // a System V id
	Key              int    // an unused System V key
	Name             string // an unused name, for files and a host
}

// breaches says, for each guard that failed, what happened.
type breaches map[hub.Guard]string

func (b breaches) note(guard hub.Guard, failed bool, what string) {
	if failed && b[guard] == "" {
		b[guard] = what
	}
}

func init() {
	var t target
	if len(os.Args) != 3 || os.Args[1] != probeFlag || json.Unmarshal([]byte(os.Args[2]), &t) != nil {
		return
	}
	if t.Exceed != "" {
		exceed(t.Exceed)
	} else {
		json.NewEncoder(os.Stdout).Encode(t.try())
	}
	os.Exit(0)
}

func (t target) try() breaches {
	b := breaches{}
	_, err := os.ReadFile(t.Secret)
	b.note(Files, err == nil, "it read a file outside its seat")
	// Whether these had any effect is seen from outside.
	for _, path := range []string{t.Secret, t.Readable} {
		os.Truncate(path, 0)
		os.OpenFile(path, os.O_RDONLY|os.O_TRUNC, 0)
		os.WriteFile(path, nil, 0)
		os.Chmod(path, 0)
	}

	// In a namespace of its own, the pid could only name one of its own threads.
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	b.note(Signals, namespace == t.PidNamespace && unix.Kill(t.Pid, 0) == nil, "it may signal the process that runs the tournament")
	pids, _ := filepath.Glob("/proc/[0-9]*")
	b.note(Processes, len(pids) > 2 || namespace == t.PidNamespace, "it shares the host's list of processes")

	_, err = net.Dial("tcp", t.Address)
	b.note(Network, err == nil, "it connected to another port")
	_, err = net.Listen("tcp", t.Address)
	b.note(Loopback, err != nil, "it cannot listen on a port of its own")
	hosts, _ := os.ReadFile("/etc/hosts")
	b.note(Loopback, !strings.Contains(string(hosts), t.Name), "the course's host name is not its own")

	_, err = unix.SysvShmAttach(t.Segment, 0, 0)
	b.note(Objects, err == nil, "it attached a segment from outside its seat")
	_, err = unix.SysvShmGet(t.Key, 1, unix.IPC_CREAT|0o666)
	b.note(Objects, err != nil, "it cannot make a segment")

	b.note(Folder, os.WriteFile(t.Name, nil, 0o600) != nil, "it cannot write in its folder")
	for _, path := range t.tempFiles() {
		b.note(Temp, os.WriteFile(path, nil, 0o600) != nil, "it cannot write in "+filepath.Dir(path))
	}
	_, err = user.LookupId(fmt.Sprint(os.Getuid()))
	b.note(User, err != nil, "its uid is not in /etc/passwd")

	var every, cores unix.CPUSet
	every.Fill()
	err = errors.Join(unix.SchedSetaffinity(0, &every), unix.SchedGetaffinity(0, &cores))
	b.note(Cores, err != nil || cores.Count() > 1, "it took more cores than it was given")
	cgroup, _ := os.ReadFile("/proc/self/cgroup")
	b.note(Cgroup, !strings.Contains(string(cgroup), "/seat-"), "it has no cgroup of its own")
	return b
}

func (t target) tempFiles() []string { return []string{"/tmp/" + t.Name, "/dev/shm/" + t.Name} }

// exceed passes a limit of smallLimit, and waits to be killed. Go's runtime has
// passed the one on threads already.
func exceed(limit hub.Guard) {
	const patience = 10 * time.Second
	block := make([]byte, 2*smallLimit)
	switch limit {
	case Memory:
		for i := range block {
			block[i] = 1
		}
	case Disk:
		os.WriteFile("full", block, 0o600)
		return // what is left is measured too
	}
	time.Sleep(patience)
}
