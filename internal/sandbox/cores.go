package sandbox

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const cpuSetSize = unsafe.Sizeof(unix.CPUSet{})

// Cores lists the cores that this process may use. The second hardware thread
// of a physical core comes after all the first ones.
var Cores = sync.OnceValue(func() (cores []int) {
	var set unix.CPUSet
	unix.SchedGetaffinity(0, &set)
	isSecond := map[int]int{}
	for core := range int(cpuSetSize) * 8 {
		if !set.IsSet(core) {
			continue
		}
		first := core
		siblings, _ := os.ReadFile(fmt.Sprintf("/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", core))
		if fmt.Sscanf(string(siblings), "%d", &first); first != core {
			isSecond[core] = 1
		}
		cores = append(cores, core)
	}
	slices.SortStableFunc(cores, func(a, b int) int { return cmp.Compare(isSecond[a], isSecond[b]) })
	return cores
})

// A Lease is a claim on cores that every hub on the machine can see. Each claim
// is an abstract socket's name, so it ends with Release or with this process.
// A core's second holder takes the name of the next level, and so on.
type Lease struct {
	Cores   []int
	sockets []int
	shared  bool
}

func leaseName(core, level int) *unix.SockaddrUnix {
	return &unix.SockaddrUnix{Name: fmt.Sprintf("@agon-core-%d-%d", core, level)}
}

func leaseSocket() (int, error) {
	socket, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	return socket, os.NewSyscallError("socket", err)
}

// LeaseCores claims so many different cores, or all that there are. It takes
// free ones while they last, and then the ones with the fewest holders.
func LeaseCores(count int) (*Lease, error) {
	l := &Lease{}
	count = min(count, len(Cores()))
	for level := 0; len(l.Cores) < count; level++ {
		for _, core := range Cores() {
			if len(l.Cores) == count || slices.Contains(l.Cores, core) {
				continue
			}
			if err := l.claim(core, level); err != nil {
				l.Release()
				return nil, fmt.Errorf("cannot lease a core: %w", err)
			}
		}
	}
	return l, nil
}

func (l *Lease) claim(core, level int) error {
	socket, err := leaseSocket()
	if err != nil {
		return err
	}
	if err = unix.Bind(socket, leaseName(core, level)); err == nil {
		l.Cores, l.sockets, l.shared = append(l.Cores, core), append(l.sockets, socket), l.shared || level > 0
		return nil
	}
	unix.Close(socket)
	if err == unix.EADDRINUSE {
		return nil
	}
	return err
}

// Shared reports whether one of the cores had another holder at the start, or has one now.
func (l *Lease) Shared() bool {
	socket, err := leaseSocket()
	if err != nil {
		return l.shared
	}
	defer unix.Close(socket)
	return l.shared || slices.ContainsFunc(l.Cores, func(core int) bool { return unix.Connect(socket, leaseName(core, 1)) == nil })
}

// Release gives the cores back.
func (l *Lease) Release() {
	for _, socket := range l.sockets {
		unix.Close(socket)
	}
	l.sockets = nil
}
