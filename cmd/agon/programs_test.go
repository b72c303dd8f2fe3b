package main

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/bundle"
)

// onEach runs a test in a lab on each of the hosts.
func onEach(t *testing.T, hosts []testkit.Host, test func(*testing.T, *lab)) {
	t.Parallel()
	for _, host := range hosts {
		t.Run(cmp.Or(string(host), "here"), func(t *testing.T) {
			t.Parallel()
			test(t, newLabOn(t, host))
		})
	}
}

var (
	withMachines = []testkit.Host{testkit.Here, testkit.OrdinaryUser}
	everyHost    = []testkit.Host{testkit.Here, testkit.OrdinaryUser, testkit.NoNamespaces}
)

func newLabOn(t testing.TB, host testkit.Host) *lab {
	l := newLab(t)
	if l.host = host; os.Chmod(l.dir, 0o777) != nil {
		t.Fatal("cannot open the lab to the host's user")
	}
	return l
}

// needMachines skips the test where this system denies namespaces.
func (l *lab) needMachines() {
	testkit.OrdinaryUser.Command(l.t, nil, "true")
}

// bots copies the folders of testdata/bots that match the patterns into the lab.
func (l *lab) bots(patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		found, _ := filepath.Glob("testdata/bots/" + pattern)
		for _, from := range found {
			paths = append(paths, l.copyBot(from, filepath.Base(from)))
		}
	}
	return paths
}

func (l *lab) copyBot(from, name string) string {
	to := filepath.Join(l.dir, name)
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		l.t.Fatal(err)
	}
	return to
}

// gauntlet has each bot play two short games against shenzi.
func (l *lab) gauntlet(bots []string, flags ...string) *testkit.Process {
	l.t.Helper()
	args := append([]string{"run", "austerity", "shenzi", "--format", "gauntlet", "--points", "2", "--clock", "60s", "--jobs", "2"}, bots...)
	return l.start(append(args, flags...)...).Expect(0)
}

// expectFaults checks each bot's fault in every game. Those not listed must have none.
func (l *lab) expectFaults(patterns map[string]string) {
	l.t.Helper()
	seen := map[string]bool{}
	for _, row := range l.seats() {
		pattern, fails := patterns[row.Bot]
		if seen[row.Bot] = true; !regexp.MustCompile(cmp.Or(pattern, "^$")).MatchString(row.Fault) || fails && row.Result != hub.Loss {
			l.t.Errorf("%+v, want the fault %s", row, pattern)
		}
	}
	for bot := range patterns {
		if !seen[bot] {
			l.t.Errorf("%s played no game", bot)
		}
	}
}

func TestOrdinaryPrograms(t *testing.T) {
	testkit.Need(t, "/usr/bin/python3")
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		patterns := []string{"ordinary/own-folder", "ordinary/constant-key", "ordinary/own-threads", "ordinary/login-variables", "ordinary/background"}
		if l.host != testkit.NoNamespaces {
			l.needMachines()
			patterns = []string{"ordinary/*"}
		}
		bots := l.bots(patterns...)
		l.gauntlet(bots)
		l.expectClean(2*len(bots), 2)
	})
}

func TestLanguages(t *testing.T) {
	t.Parallel()
	for name, build := range map[string]string{
		"c":         "gcc bot.c -o run",
		"sanitizer": "gcc -fsanitize=address bot.c -o run",
		"c++":       "g++ -pthread bot.cc -o run",
		"go":        "go build -o run bot.go",
		"rust":      "rustc bot.rs -o run",
		"java":      `javac Bot.java && printf '#!/bin/sh\nexec java Bot\n' >run && chmod +x run`,
		"node":      "node --check bot.js && install bot.js run",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tool := testkit.Need(t, strings.Fields(build)[0])
			l := newLab(t)
			cmd := exec.Command("sh", "-c", build)
			cmd.Dir = l.copyBot("testdata/bots/languages", name)
			testkit.StartCmd(t, cmd).Expect(0)
			var flags []string
			if !strings.HasPrefix(tool, "/usr/") && (name == "java" || name == "node") {
				home := filepath.Dir(filepath.Dir(tool))
				flags = []string{"--allow", home, "--env", "PATH=" + home + "/bin:/usr/bin:/bin"}
			}
			l.gauntlet([]string{cmd.Dir}, flags...)
			l.expectClean(2, 2)
		})
	}
}

func TestLargeFolderIsWritableAndFresh(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		testkit.File(t, l.dir, "large/book/moves", strings.Repeat("x", 5<<20))
		l.script("large/run", "set -e; [ ! -e book/learned ]; echo >book/learned; echo >>book/moves; rm book/moves; "+wilds)
		l.gauntlet([]string{filepath.Join(l.dir, "large")})
		l.expectClean(2, 2)
	})
}

// A small limit stands in for a host with many cores.
func TestPoolOfOneWorkerPerCoreFitsTheThreadLimit(t *testing.T) {
	testkit.Need(t, "getconf")
	onEach(t, withMachines, func(t *testing.T, l *lab) {
		l.needMachines()
		const counts = "echo cores $(getconf _NPROCESSORS_ONLN) >&2; " + wilds
		l.agon("run", "austerity", l.script("a", counts), l.script("b", counts), "--points", "1", "--threads", "8")
		if got := l.printed(1, `cores \d+`); strings.Join(got, ", ") != "cores 1, cores 1" {
			t.Errorf("the bots counted %q", got)
		}
	})
}

func TestFolderIsWritableAtItsOwnPath(t *testing.T) {
	onEach(t, withMachines, func(t *testing.T, l *lab) {
		l.needMachines()
		log := filepath.Join(l.dir, "absolute", "log")
		l.script("absolute/run", "set -e; echo here >"+log+"; grep -q here log; "+wilds)
		l.gauntlet([]string{filepath.Dir(log)})
		l.expectClean(2, 2)
		if _, err := os.Stat(log); err == nil {
			t.Error("the bot changed the folder that was handed in")
		}
	})
}

func (l *lab) link(name, target string) {
	path := filepath.Join(l.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.Symlink(target, path)); err != nil {
		l.t.Fatal(err)
	}
}

func TestLinkOutOfTheFolder(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.needLandlock()
		shared := filepath.Dir(l.script("shared/play", wilds))
		bot := []string{filepath.Dir(l.script("linked/run", "exec lib/play"))}
		l.link("linked/lib", "../shared")
		run := l.gauntlet(bot, "--db", filepath.Join(l.dir, "closed.db"))
		run.Await(&run.Stderr, `warning: linked has a link "lib" to ".*/shared", which lies outside .* --allow`)
		if run = l.gauntlet(bot, "--allow", shared); strings.Contains(run.Stderr.String(), "has a link") {
			t.Errorf("the run said %s", &run.Stderr)
		}
		l.expectClean(2, 2)
	})
}

// Files are copied in the order of their names, which would make a source
// newer than its program. The book between them lets the clock move on.
func TestMakeFindsNothingToBuild(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		testkit.File(t, l.dir, "built/bot", "")
		testkit.File(t, l.dir, "built/bot.book", strings.Repeat("x", 32<<20))
		testkit.File(t, l.dir, "built/bot.c", "")
		l.gauntlet([]string{filepath.Dir(l.script("built/run", "set -e; [ ! bot.c -nt bot ]; "+wilds))})
		l.expectClean(2, 2)
	})
}

func TestProgramsThatCannotStart(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	foreign := binary.LittleEndian.AppendUint16([]byte("\x7fELF"+strings.Repeat("\x01", 14)), 8)
	native, err := os.ReadFile("/bin/sh")
	if err != nil {
		t.Fatal(err)
	}
	causes := map[string][2]string{
		"crlf":    {"#!/bin/sh\r\nexit\r\n", "carriage return"},
		"env":     {"#!/usr/bin/env sh\r\nexit\r\n", "carriage return"},
		"bom":     {"\xef\xbb\xbf#!/bin/sh\n", "byte-order mark"},
		"bare":    {"echo wild\n", "needs a #! line"},
		"missing": {"#!/opt/homebrew/bin/python9\n", `interpreter "/opt/homebrew/bin/python9" is missing`},
		"unknown": {"#!/usr/bin/env python9\n", `interpreter "python9" is missing`},
		"options": {"#!/usr/bin/env sh -e\n", "write env -S"},
		"hidden":  {"#!" + l.script("private/shell", "") + "\n", "open it with --allow"},
		"mac":     {"\xcf\xfa\xed\xfe\x0c\x00\x00\x01", "a Mac program"},
		"windows": {"MZ\x90\x00\x03\x00", "a Windows program"},
		"mips":    {string(foreign), "another kind of processor"},
	}
	if shell := string(native); strings.Contains(shell, "/ld-") { // which a static shell does not
		causes["loader"] = [2]string{strings.Replace(shell, "/ld-", "/xx-", 1), `built for a system with the loader "/.*/xx-`}
	}
	causes["venv"] = [2]string{"#!./python\n", `private/shell" lies outside .* --allow`}
	l.link("venv/python", "../private/shell")
	for name, c := range causes {
		os.Chmod(testkit.File(t, l.dir, name+"/run", c[0]), 0o755)
	}
	l.script("deeper/project/run", wilds)
	causes["deeper"] = [2]string{1: `one folder deeper, in "project"`}
	l.link("dangling/run", "/Users/ada/bot")
	causes["dangling"] = [2]string{1: `a link to "/Users/ada/bot", which is missing`}
	l.link("outward/run", "../private/shell")
	causes["outward"] = [2]string{1: `a link to ".*private/shell", which lies outside .* --allow`}
	l.script("huge/run", wilds)
	if err := os.Truncate(testkit.File(t, l.dir, "huge/weights", ""), bundle.MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	causes["huge"] = [2]string{1: "larger than the limit of 512 MiB"}

	var bots []string
	faults := map[string]string{}
	for name, c := range causes {
		bots = append(bots, filepath.Join(l.dir, name))
		faults[name] = "^start: cannot run " + regexp.QuoteMeta(filepath.Join(l.dir, name)) + ".*" + c[1]
	}
	run := l.gauntlet(bots)
	l.expectFaults(faults)
	for name, c := range causes {
		run.Await(&run.Stderr, "warning: "+name+" cannot start: .*"+c[1])
	}
	check := l.start("check", "austerity", filepath.Join(l.dir, "huge")).Expect(1)
	check.Await(&check.Stdout, causes["huge"][1])
}

func TestReasonsPointAtTheCause(t *testing.T) {
	onEach(t, everyHost, func(t *testing.T, l *lab) {
		l.gauntlet(append(l.bots("broken/fills-disk"),
			l.script("complains", "echo first >&2; echo 'no book.dat' >&2; exit 3"),
			l.script("abandons", "exec 3<&0; sleep 600 <&3 & exit 4"),
			l.script("hides", "for i in $(seq 20); do (sleep 600 & exec sleep 600) & done"),
			l.script("hoards", "read m; { head -c 200000000 /dev/zero; sleep 600; } | tail -c 200000000"),
			l.script("forks", "read m; for i in $(seq 50); do sleep 600 & done; wait"),
			l.script("writes", "set -e; head -c 6000000 /dev/zero >log; "+wilds),
		), "--disk", "8", "--memory", "64", "--threads", "32")
		l.expectFaults(map[string]string{
			"fills-disk": "^limit: wrote more than the disk limit of 8 MiB$",
			"complains":  `^disconnect: .*exited with status 3; its stderr ends: "no book.dat"$`,
			"abandons":   "^disconnect: .*exited with status 4$",
			"hides":      "^limit: .*thread limit of 32$",
			"hoards":     "^limit: .*memory limit of 64 MiB$",
			"forks":      "^limit: .*thread limit of 32$",
		})
	})
}

func TestBotThatNeverConnectsIsToldWhere(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.agon("run", "dice", "dicebot", "dicebot", l.script("lost", "echo usage; exit 2"))
	l.expectFaults(map[string]string{"lost": `^disconnect: did not connect to 127\.0\.0\.1:\d+; it exited with status 2$`})
}

func TestEveryFailedSeatIsCharged(t *testing.T) {
	t.Parallel()
	for game, seats := range map[string]int{"austerity": 2, "reversi": 2, "hex": 2, "dice": 3, "csrobots": 2} {
		l := newLab(t)
		args, faults := []string{"run", game, "--rounds", "3"}, map[string]string{}
		for _, name := range []string{"a", "b", "c"}[:seats] {
			args, faults[name] = append(args, l.copyBot("testdata/bots/broken/exits-at-once", name)), "^disconnect: .*status 1$"
		}
		l.agon(args...)
		l.expectFaults(faults)
	}
}
