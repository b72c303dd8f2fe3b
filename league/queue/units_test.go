package queue_test

import (
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"agon/internal/sandbox"
	"agon/internal/testkit"
	"agon/ipc"
)

// unitValues returns the words of each line of a unit that sets key.
func unitValues(t testing.TB, unit, key string) (lines [][]string) {
	text, err := os.ReadFile(filepath.Join(testkit.Root(), "systemd", unit))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if value, ok := strings.CutPrefix(line, key+"="); ok {
			lines = append(lines, strings.Fields(value))
		}
	}
	return lines
}

// systemCalls expands the groups among names, as systemd does.
func systemCalls(t testing.TB, names []string) (calls []string) {
	listing, err := testkit.Command(nil, testkit.Need(t, "systemd-analyze"), "syscall-filter").Output()
	if err != nil {
		t.Fatal(err)
	}
	groups := string(listing)
	for len(names) > 0 {
		name := strings.TrimPrefix(names[0], "~")
		if names = names[1:]; name[0] != '@' {
			calls = append(calls, name)
			continue
		}
		_, group, _ := strings.Cut("\n"+groups, "\n"+name+"\n")
		group, _, _ = strings.Cut(group, "\n\n")
		names = append(names, strings.Fields(regexp.MustCompile(`#.*`).ReplaceAllString(group, ""))...)
	}
	return calls
}

// asUnit starts a unit's command as an ordinary user, and has strace log every
// system call that the unit's filter would refuse.
func (l *lab) asUnit(unit string, env ...string) (p *testkit.Process, refused func() string) {
	allowed := map[string]bool{}
	for _, line := range unitValues(l.t, unit, "SystemCallFilter") {
		for _, call := range systemCalls(l.t, line) {
			if allowed["?"+call] = true; line[0][0] == '~' {
				delete(allowed, "?"+call)
			}
		}
	}
	state := testkit.Dir(l.t)
	os.Chmod(state, 0o777)
	cmd := testkit.Command(slices.Concat(l.env, env, []string{"TMPDIR=" + state, "AGON_DB=" + state + "/agon.db"}),
		testkit.Need(l.t, "strace"), "-fqq", "--seccomp-bpf", "-o", state+"/calls", "-e", "signal=none",
		"-e", "trace=!"+strings.Join(slices.Collect(maps.Keys(allowed)), ","),
		"agon", unitValues(l.t, unit, "ExecStart")[0][1])
	if cmd.Dir = state; os.Geteuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	p = testkit.StartCmd(l.t, cmd)
	return p, func() string {
		syscall.Kill(ipc.Children(p.Pid())[0], syscall.SIGTERM)
		p.Expect(0)
		calls, _ := os.ReadFile(state + "/calls")
		return strings.Join(regexp.MustCompile(`(?m)^\d+ +\w+\(.*$`).FindAllString(string(calls), -1), "\n")
	}
}

// A filter that refused one of the sandbox's calls would leave bots less confined.
func TestUnitsLetBotsRunConfined(t *testing.T) {
	t.Parallel()
	if testkit.Command(nil, testkit.Need(t, "strace"), "true").Run() != nil {
		t.Skip("strace cannot trace here")
	}
	var serverCalls func() string
	l := newLab(t, func(l *lab) (server *testkit.Process, port string) {
		server, serverCalls = l.asUnit("agon.service", anyPorts()...)
		return server, server.Await(&server.Stderr, embeddedPort)[1]
	})
	_, workerCalls := l.asUnit("agon-worker.service", "AGON_NATS_URL="+l.url())
	secret := testkit.File(t, l.dir, "secret", "the rival's code")
	testkit.File(t, l.dir, "gated/run", "#!/bin/sh\ncat "+secret+" >&2\nexec ./shenzi \"$@\"\n")
	l.expectEveryGameOnce(l.run())

	if calls := workerCalls() + serverCalls(); calls != "" {
		t.Errorf("the units would refuse:\n%s", calls)
	}
	replay := l.agon(nil, "replay", "1").Expect(0).Stdout.String()
	if sandbox.LandlockVersion() > 0 && !strings.Contains(replay, "cat: "+secret+": ") {
		t.Errorf("the bot was not confined:\n%s", replay)
	}
}

func TestSocketActivation(t *testing.T) {
	t.Parallel()
	address := "127.0.0.1:" + testkit.ReservePort(t)
	args := []string{"--listen", address, "--setenv", "AGON_DB=" + filepath.Join(t.TempDir(), "agon.db")}
	for _, variable := range anyPorts()[:3] {
		args = append(args, "--setenv", variable)
	}
	socket := testkit.Start(t, nil, testkit.Need(t, "systemd-socket-activate"), append(args, testkit.Bin("agon"), "serve")...)
	socket.Await(&socket.Stderr, "Listening on")

	client := http.Client{Timeout: testkit.Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + address + "/healthz")
	if err != nil {
		t.Fatal(err)
	}
	if response.Body.Close(); response.StatusCode != http.StatusOK {
		t.Errorf("/healthz: %s", response.Status)
	}
	socket.Signal(syscall.SIGTERM)
	socket.Expect(0)
}
