package testkit

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"agon/ipc"
)

// Patience is how long any wait lasts before its test fails.
const Patience = 2 * time.Minute

// Eventually polls until done is true, for the states that have no event of
// their own, such as another process's child having appeared.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// An Output collects what a process writes.
type Output struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.data.Write(p)
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.data.String()
}

// A Process is a running program. It and what it started are killed when the
// test ends.
type Process struct {
	Cmd            *exec.Cmd
	Stdout, Stderr Output // unless the command had its own

	t      testing.TB
	mark   string
	exited chan struct{}
}

// Command prepares a program, found on $PATH, with extra variables.
func Command(env []string, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), env...)
	return cmd
}

// Start runs a program with extra variables.
func Start(t testing.TB, env []string, program string, args ...string) *Process {
	t.Helper()
	return StartCmd(t, Command(env, program, args...))
}

// StartCmd runs cmd in a session of its own.
func StartCmd(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Cmd: cmd, t: t, mark: "TESTKIT_MARK=" + rand.Text(), exited: make(chan struct{})}
	cmd.Env = append(cmd.Environ(), p.mark)
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setsid = true
	cmd.WaitDelay = 5 * time.Second // a survivor may hold the output open
	if cmd.Stdout == nil {
		cmd.Stdout = &p.Stdout
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &p.Stderr
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		cmd.Process.Kill()
		for _, pid := range p.Survivors() {
			syscall.Kill(pid, syscall.SIGKILL)
		}
		<-p.exited
		if t.Failed() {
			t.Logf("%v\nstdout: %s\nstderr: %s", cmd.Args, tail(&p.Stdout), tail(&p.Stderr))
		}
	})
	return p
}

func tail(o *Output) string {
	s := o.String()
	return s[max(0, len(s)-2000):]
}

// Pid is the process's id.
func (p *Process) Pid() int { return p.Cmd.Process.Pid }

// Signal sends sig to the process alone.
func (p *Process) Signal(sig syscall.Signal) { p.Cmd.Process.Signal(sig) }

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait returns the exit status, or -1 if a signal ended the process.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(Patience):
		p.t.Fatalf("%v did not exit", p.Cmd.Args)
	}
	return p.Cmd.ProcessState.ExitCode()
}

// Expect waits for the process and fails the test on another exit status.
func (p *Process) Expect(status int) *Process {
	p.t.Helper()
	if got := p.Wait(); got != status {
		p.t.Fatalf("%s: exit status %d, want %d", filepath.Base(p.Cmd.Path), got, status)
	}
	return p
}

// Await waits until output, which is &p.Stdout or &p.Stderr, matches pattern,
// and returns the match and its groups.
func (p *Process) Await(output *Output, pattern string) []string {
	p.t.Helper()
	expression := regexp.MustCompile(pattern)
	var match []string
	Eventually(p.t, pattern, func() bool {
		over := p.Exited()
		match = expression.FindStringSubmatch(output.String())
		return match != nil || over
	})
	if match == nil {
		p.t.Fatalf("%s exited without printing %q", filepath.Base(p.Cmd.Path), pattern)
	}
	return match
}

// Survivors lists the live processes in this one's session or with its
// environment, itself included.
func (p *Process) Survivors() []int {
	return processes(func(pid int) bool {
		session, _ := unix.Getsid(pid)
		return session == p.Pid() || hasVariable(pid, p.mark)
	})
}

// Marked lists the live processes whose environment holds NAME=VALUE.
func Marked(variable string) []int {
	return processes(func(pid int) bool { return hasVariable(pid, variable) })
}

func hasVariable(pid int, variable string) bool {
	environ, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
	return bytes.Contains(environ, []byte(variable))
}

func processes(wanted func(pid int) bool) (pids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil && Alive(pid) && wanted(pid) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// ExpectNoSurvivors waits until nothing that the process started is left.
func (p *Process) ExpectNoSurvivors() {
	p.t.Helper()
	Eventually(p.t, "every descendant to end", func() bool { return len(p.Survivors()) == 0 })
}

// Alive reports whether pid is a process that has not yet exited.
func Alive(pid int) bool { return !strings.Contains("XZ", state(pid)) }

// Stopped reports whether a signal has stopped the process.
func Stopped(pid int) bool { return state(pid) == "T" }

// state is the letter that ps shows, or X if there is no such process.
func state(pid int) string {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 0 {
		return string(fields[0])
	}
	return "X"
}

// Thinker waits for a connector to have a live thinker, and returns its pid.
func Thinker(t testing.TB, connector int) int {
	t.Helper()
	thinker := 0
	Eventually(t, "a thinker", func() bool {
		for _, pid := range ipc.Children(connector) {
			args, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
			if strings.Contains(string(args), "--thinker") {
				thinker = pid
			}
		}
		return thinker != 0
	})
	return thinker
}

// PeakMemory returns the most bytes that a live process has had resident.
func PeakMemory(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kib int64
	fmt.Sscan(rest, &kib)
	return kib << 10
}
