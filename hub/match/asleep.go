package match

import (
	"bytes"
	"fmt"
	"os"
	"strings"
)

// allAsleep reports whether every thread of the processes waits for an event.
func allAsleep(pids []int) bool {
	asleep := false
	for _, pid := range pids {
		tasks, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
		for _, task := range tasks {
			stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%s/stat", pid, task.Name()))
			_, state, _ := strings.Cut(string(stat[bytes.LastIndexByte(stat, ')')+1:]), " ")
			if !strings.HasPrefix(state, "S") {
				return false
			}
			asleep = true
		}
	}
	return asleep
}
