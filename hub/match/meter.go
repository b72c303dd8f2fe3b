package match

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/shirou/gopsutil/v3/process"

	"agon/hub"
	"agon/ipc/keeper"
)

const sampleEvery = 25 * time.Millisecond

// A meter samples a player's whole process tree, and kills it when it is over
// a limit. The kernel's limits hold for one process, or not at all without a
// uid of the player's own.
type meter struct {
	over atomic.Pointer[hub.Fault]
	done chan int64 // carries the peak once the player has ended
}

func startMeter(kept *keeper.Kept, limits keeper.Limits) *meter {
	m := &meter{done: make(chan int64, 1)}
	go func() {
		ticker := time.NewTicker(sampleEvery)
		defer ticker.Stop()
		var peak int64
		for {
			select {
			case <-kept.Exited():
				m.done <- peak
				return
			case <-ticker.C:
			}
			now := sample(kept.Processes(), limits)
			peak = max(peak, now.memory)
			if fault := now.exceeds(limits); fault != nil && m.over.CompareAndSwap(nil, fault) {
				kept.Kill()
			}
		}
	}()
	return m
}

// breach returns the limit that the player was killed for, if any.
func (m *meter) breach() *hub.Fault { return m.over.Load() }

// stop waits for the player to end and returns its peak memory.
func (m *meter) stop() int64 { return <-m.done }

type usage struct {
	threads int
	memory  int64
}

func sample(pids []int, limits keeper.Limits) usage {
	var u usage
	for _, pid := range pids {
		p := &process.Process{Pid: int32(pid)}
		if memory, err := p.MemoryInfo(); err == nil {
			u.memory += int64(memory.RSS)
		}
		if limits.Threads == 0 {
			continue
		}
		if threads, err := p.NumThreads(); err == nil {
			u.threads += int(threads)
		}
	}
	if limits.Memory > 0 && u.memory > limits.Memory && len(pids) > 1 {
		u.memory = proportionalMemory(pids)
	}
	return u
}

// proportionalMemory counts the pages that forked processes share only once.
// It is too slow for every sample, so it only confirms a breach.
func proportionalMemory(pids []int) (total int64) {
	for _, pid := range pids {
		p := &process.Process{Pid: int32(pid)}
		if maps, err := p.MemoryMaps(true); err == nil && len(*maps) == 1 {
			total += int64((*maps)[0].Pss) << 10
		} else if memory, err := p.MemoryInfo(); err == nil {
			total += int64(memory.RSS)
		}
	}
	return total
}

func (u usage) exceeds(limits keeper.Limits) *hub.Fault {
	var reason string
	switch {
	case limits.Threads > 0 && u.threads > limits.Threads:
		reason = fmt.Sprintf("ran %d threads, over the thread limit of %d", u.threads, limits.Threads)
	case limits.Memory > 0 && u.memory > limits.Memory:
		reason = fmt.Sprintf("used %d MiB, over the memory limit of %d MiB", (u.memory+1<<20-1)>>20, limits.Memory>>20)
	default:
		return nil
	}
	return &hub.Fault{Kind: hub.FaultLimit, Reason: reason}
}
