package sandbox

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A procDir is a process's folder in a /proc.
type procDir string

func (d procDir) fields(file string) map[string]int64 { return readFields(string(d) + "/" + file) }

// machineProcesses lists all but init, from the machine's own /proc. Walking
// the tree would mean looking at every thread, and the kernel can spin for
// milliseconds when it reaps a process whose threads have been looked at.
func (p *Process) machineProcesses() (procs []procDir) {
	if len(p.files) == 0 {
		return nil
	}
	proc := procPath(p.files[rootFile].Fd()) + "/proc/"
	dir, err := os.Open(proc)
	if err != nil {
		return nil
	}
	defer dir.Close()
	names, _ := dir.Readdirnames(0)
	for _, name := range names {
		if name[0] <= '9' && name != "1" {
			procs = append(procs, procDir(proc+name))
		}
	}
	return procs
}

// readFields reads the lines of the form "name value" or "name: value" in a kernel file.
func readFields(path string) map[string]int64 {
	data, _ := os.ReadFile(path)
	fields := map[string]int64{}
	for line := range strings.Lines(string(data)) {
		end := strings.IndexAny(line, ": ")
		if value, err := strconv.ParseInt(strings.Trim(line[end+1:], " \t\nkB"), 10, 64); err == nil && end > 0 {
			fields[line[:end]] = value
		}
	}
	return fields
}

// measureProcesses counts threads and resident bytes. Hidden memory may be
// mapped as well, so it is added only to what is private.
func measureProcesses(procs []procDir, hidden, limit int64) (threads int, memory int64) {
	var all, private int64 // KiB
	statuses := make([]map[string]int64, len(procs))
	for i, proc := range procs {
		status := proc.fields("status")
		if status["VmRSS"] == 0 && status["Threads"] > 1 { // its first thread has ended
			if tasks, _ := filepath.Glob(string(proc) + "/task/*/status"); len(tasks) > 1 {
				status["VmRSS"] = max(readFields(tasks[0])["VmRSS"], readFields(tasks[1])["VmRSS"])
			}
		}
		threads, all, private = threads+int(status["Threads"]), all+status["VmRSS"], private+status["RssAnon"]
		statuses[i] = status
	}
	if memory = max(all<<10, private<<10+hidden); limit == 0 || memory <= limit || len(procs) < 2 {
		return threads, memory
	}
	// Counting the pages that processes share only once is too slow for every
	// sample, so it only confirms a breach.
	all, private = 0, 0
	for i, proc := range procs {
		if shares := proc.fields("smaps_rollup"); len(shares) > 0 {
			all, private = all+shares["Pss"], private+shares["Pss_Anon"]
		} else if status := proc.fields("status"); status["VmRSS"] > 0 || status["Threads"] > 1 {
			all, private = all+statuses[i]["VmRSS"], private+statuses[i]["RssAnon"]
		}
	}
	return threads, max(all<<10, private<<10+hidden)
}
