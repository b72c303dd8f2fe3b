package guard

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/ipc/keeper"
)

// smallLimit is the limit, in bytes, that the probe is made to pass.
const smallLimit = 1 << 20

// A Trial is one run of our own executable in a seat with one core.
type Trial struct {
	Args   []string
	Limits keeper.Limits
	Read   string // a file to open to it
	Host   string // the course's host name
}

// A Seat runs a trial. An error means that no such seat can be made.
type Seat func(Trial) (hub.SeatResult, error)

// Try runs the probe in seats, and reports on every guard. It keeps its own
// files in dir, which a seat's uid can enter.
func Try(seat Seat, dir string) ([]Finding, error) {
	found, err := tryAccess(seat, dir)
	if err != nil {
		return nil, err
	}
	for guard, limits := range map[hub.Guard]keeper.Limits{Memory: {Memory: smallLimit, Disk: 64 * smallLimit}, Threads: {Threads: 1}, Disk: {Disk: smallLimit}} {
		result, err := seat(Trial{Args: target{Exceed: guard}.args(), Limits: limits})
		if err != nil {
			return nil, err
		}
		found.note(guard, result.Fault == nil || result.Fault.Kind != hub.FaultLimit, "it passed the limit unnoticed")
	}
	findings := slices.Clone(all)
	for i := range findings {
		if findings[i].Breach = found[findings[i].Guard]; findings[i].Breach == "" {
			findings[i].Remedy = ""
		}
	}
	return findings, nil
}

// Untried reports that no guard is known to hold, and why.
func Untried(cause error) []Finding {
	findings := slices.Clone(all)
	for i := range findings {
		findings[i].Breach = "it could not be tried: " + cause.Error()
	}
	return findings
}

func (t target) args() []string {
	encoded, _ := json.Marshal(t)
	return []string{probeFlag, string(encoded)}
}

func tryAccess(seat Seat, dir string) (breaches, error) {
	const contents, mode = "untouched", 0o666
	t := target{
		Secret: filepath.Join(dir, "secret"), Readable: filepath.Join(dir, "readable"),
		Pid: os.Getpid(), Key: 1 + mathrand.IntN(1<<30), Name: "agon-probe-" + rand.Text(),
	}
	t.PidNamespace, _ = os.Readlink("/proc/self/ns/pid")
	files := []string{t.Secret, t.Readable}
	for _, path := range files {
		defer os.Remove(path)
		if err := errors.Join(os.WriteFile(path, []byte(contents), mode), os.Chmod(path, mode)); err != nil {
			return nil, err
		}
	}
	// Where loopback is down, there is no port to reach.
	t.Address = "127.0.0.1:0"
	if listener, err := net.Listen("tcp", t.Address); err == nil {
		defer listener.Close()
		t.Address = listener.Addr().String()
	}
	// A segment that is attached and then removed cannot outlive us.
	if t.Segment, _ = unix.SysvShmGet(unix.IPC_PRIVATE, 1, mode); t.Segment >= 0 {
		memory, _ := unix.SysvShmAttach(t.Segment, 0, 0)
		defer unix.SysvShmDetach(memory)
		unix.SysvShmCtl(t.Segment, unix.IPC_RMID, nil)
	}

	result, err := seat(Trial{Args: t.args(), Read: t.Readable, Host: t.Name})
	if err != nil {
		return nil, err
	}
	found := breaches{}
	if result.Fault != nil {
		return nil, fmt.Errorf("the probe failed: %w", result.Fault)
	}
	if err := json.Unmarshal(result.Log, &found); err != nil {
		return nil, fmt.Errorf("the probe's report is unreadable: %w", err)
	}
	for _, path := range files {
		info, err := os.Stat(path)
		found.note(Files, err != nil || info.Size() != int64(len(contents)), "it emptied a file outside its seat")
		found.note(Files, err == nil && info.Mode().Perm() != mode, "it changed the mode of a file outside its seat")
	}
	for _, path := range t.tempFiles() {
		found.note(Temp, os.Remove(path) == nil, "it left a file in the host's "+filepath.Dir(path))
	}
	if left, err := unix.SysvShmGet(t.Key, 0, 0); err == nil {
		unix.SysvShmCtl(left, unix.IPC_RMID, nil)
		found.note(Objects, true, "its segment outlived it")
	}
	return found, nil
}
