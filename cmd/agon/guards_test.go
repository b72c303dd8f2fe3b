package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"agon/internal/sandbox"
	"agon/internal/testkit"
	"agon/ipc/keeper"
)

// needLandlock skips a test of the fallback on a kernel that has none.
func (l *lab) needLandlock() {
	if sandbox.LandlockVersion() == 0 {
		l.t.Skip("this kernel has no Landlock")
	}
}

// printed returns the matches of pattern in what the bots of a game wrote to stderr.
func (l *lab) printed(game int, pattern string) []string {
	return regexp.MustCompile(pattern).FindAllString(l.agon("replay", fmt.Sprint(game)), -1)
}

func TestBotIsConfined(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.needLandlock()
		l.env = append(l.env, "AGON_TOKEN=secret")
		rival, runtime := l.script("rival", wilds), testkit.File(t, l.dir, "runtime/lib", "whole")
		os.Chmod(runtime, 0o666)
		testkit.File(t, l.dir, "spy/own", "")
		l.script("spy/run", fmt.Sprintf(`
			try() { (eval "$2") >/dev/null 2>&1 && echo "can $1" >&2; }
			try read-own 'cat own "$(dirname "$0")/own"'
			try read-allowed 'cat %[1]s'
			try write-own 'echo >note && echo >"$(dirname "$0")/own" && echo >"$TMPDIR/other"'
			echo can open-stderr >/dev/stderr
			try write-allowed 'echo >%[1]s'
			try read-rival 'cat %[2]s'
			try read-database 'cat %[3]s/agon.db'
			try read-copies 'ls %[3]s/agon-arena-*/blobs'
			try read-token 'grep -q AGON_TOKEN /proc/*/environ'
			try see-variables 'env | grep AGON'
			try make-namespace 'unshare -U true'
			try be-root '[ "$(id -u)" = 0 ]'
			%[4]s`, runtime, rival, l.dir, wilds))
		l.agon("run", "austerity", filepath.Join(l.dir, "spy"), rival, "--allow", filepath.Dir(runtime), "--points", "0")
		if got := l.printed(1, `can \S+`); strings.Join(got, ", ") != "can read-own, can read-allowed, can write-own, can open-stderr" {
			t.Errorf("the bot %v", got)
		}
	})
}

// Both hosts have a PID namespace of their own, which bounds the kill if a guard fails.
func TestVandalHarmsNobody(t *testing.T) {
	testkit.Need(t, "/usr/bin/python3")
	onEach(t, []testkit.Host{testkit.OrdinaryUser, testkit.NoNamespaces}, func(t *testing.T, l *lab) {
		l.needLandlock()
		notes := testkit.File(t, l.dir, "open/notes", "whole")
		os.Chmod(notes, 0o666)
		vandal := l.script("vandal", fmt.Sprintf(`read m
			for file in %s %s/agon.db; do /usr/bin/python3 -c 'import os, sys; os.truncate(sys.argv[1], 0)' $file; chmod 0 $file; done
			kill -9 -1; kill -9 $PPID
			%s`, notes, l.dir, wilds))
		l.gauntlet([]string{vandal}, "--allow", filepath.Dir(notes))
		l.expectClean(2, 2)
		if kept, _ := os.ReadFile(notes); string(kept) != "whole" {
			t.Errorf("the user's file now holds %q", kept)
		}
	})
}

func TestDoctorRunAndStoreAgree(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.needMachines()
		l.needLandlock()
		status, want := 0, ""
		if l.host == testkit.NoNamespaces {
			status, want = 1, "processes, tmp, loopback"
		}
		var findings []struct{ Guard, Holds, Remedy string }
		if err := json.Unmarshal([]byte(l.start("doctor", "--format", "json").Expect(status).Stdout.String()), &findings); err != nil {
			t.Fatal(err)
		}
		run := l.gauntlet([]string{"ed"})
		stored := l.printed(1, `(?m)^Guards: .*`)
		var missing []string
		for _, f := range findings {
			holds := f.Holds == "yes"
			if holds != (f.Remedy == "") || f.Guard != "cores" && holds != strings.Contains(fmt.Sprint(stored), " "+f.Guard) {
				t.Errorf("%+v, and the game had %v", f, stored)
			}
			if !holds && f.Guard != "cgroup" {
				missing = append(missing, f.Guard)
			}
		}
		// Whether the host's user has a name depends on this system's /etc/passwd.
		got := strings.Join(missing, ", ")
		if strings.TrimSuffix(got, ", user") != want || (want != "") != strings.Contains(run.Stderr.String(), "do not hold here: "+got) {
			t.Errorf("the doctor misses %q, want %q; the run said %s", got, want, &run.Stderr)
		}
	})
}

// tellsCores tries to take every core, and then prints the ones that it has.
const tellsCores = `taskset -c 0-1023 grep Cpus_allowed_list /proc/self/status >&2 || exit; `

func TestEachSeatHasItsOwnCore(t *testing.T) {
	testkit.Need(t, "taskset")
	if len(sandbox.Cores()) < 2 {
		t.Skip("two seats need two cores")
	}
	onEach(t, []testkit.Host{testkit.OrdinaryUser, testkit.NoNamespaces}, func(t *testing.T, l *lab) {
		args := []string{"run", "austerity", l.script("a", tellsCores+wilds), l.script("b", tellsCores+wilds), "--points", "0", "--jobs", "1"}
		run := l.start(args...).Expect(0)
		cores := l.printed(1, `(?m)Cpus_allowed_list:.\d+$`)
		if len(slices.Compact(cores)) != 2 || strings.Contains(run.Stderr.String(), "share cores") {
			t.Errorf("the seats had %q, and the run said %s", cores, &run.Stderr)
		}
		l.agon(append(args, "--cores", "all", "--name", "all")...)
		if cores := l.printed(1, `Cpus_allowed_list:.\d+[-,]`); len(cores) != 2 {
			t.Errorf("with all cores, %q", cores)
		}
	})
}

func TestTooFewCoresAreMentionedOnce(t *testing.T) {
	t.Parallel()
	l := newLabOn(t, testkit.OrdinaryUser)
	run := l.gauntlet([]string{"ed", "banzai"}, "--cores", fmt.Sprint(len(sandbox.Cores())))
	if strings.Count(run.Stderr.String(), "seats share cores") != 1 {
		t.Errorf("the run said %s", &run.Stderr)
	}
}

func TestRunsSeeEachOthersCores(t *testing.T) {
	t.Parallel()
	for range 2 { // the second lease shares the cores of the first
		lease, err := sandbox.LeaseCores(len(sandbox.Cores()))
		if err != nil {
			t.Fatal(err)
		}
		defer lease.Release()
	}
	l := newLab(t)
	run := l.gauntlet([]string{"ed"}, "--jobs", "1")
	run.Await(&run.Stderr, "seats share cores")
	if guards := l.printed(1, `(?m)^Guards: .*`); len(guards) != 1 || strings.Contains(guards[0], "cores") {
		t.Errorf("the game had %q", guards)
	}
}

func TestLeasedUIDIsNoDirectoryAccount(t *testing.T) {
	t.Parallel()
	if !keeper.CanChangeUser() {
		t.Skip("changing uid needs root")
	}
	l := newLab(t)
	const spared = 61000 // the directory has an account for each lower number
	l.script("directory/getent", fmt.Sprintf(`shift; for id; do [ $id -ge %d ] || echo "student$id:*:$id:100::/:/bin/sh"; done`, spared))
	l.env = append(l.env, "PATH="+l.dir+"/directory:"+os.Getenv("PATH"))
	l.gauntlet([]string{l.script("tells", `echo uid $(id -u) >&2; `+wilds)})
	if got := l.printed(1, `uid \d+`); len(got) != 1 || got[0] < fmt.Sprint("uid ", spared) {
		t.Errorf("the bot had %q", got)
	}
}

func TestNothingOutlivesAGame(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	run := l.gauntlet([]string{l.script("daemon", "(setsid sleep 600 &); "+wilds)}, "--env", "LAB_MARK="+l.dir)
	for _, pid := range append(run.Survivors(), testkit.Marked("LAB_MARK="+l.dir)...) {
		syscall.Kill(pid, syscall.SIGKILL)
		t.Errorf("process %d is left", pid)
	}
	if left, _ := filepath.Glob(filepath.Join(l.dir, "agon-arena-*")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}
