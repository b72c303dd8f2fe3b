package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

type teamRow struct{ Team, ID, Name, Status, Reason string }

// submit writes files below the lab's folder "in".
func (l *lab) submit(files map[string]string) {
	for name, contents := range files {
		testkit.File(l.t, l.dir, "in/"+name, contents)
	}
}

func (l *lab) team(name string) string { return filepath.Join(l.dir, "class", name) }

func (l *lab) startCollect(game string, flags ...string) *testkit.Process {
	return l.start(append([]string{"collect", game, filepath.Join(l.dir, "in"), "--into", l.team(""), "--format", "json"}, flags...)...)
}

// collect builds what was submitted. Each team that failures names must fail
// for a reason that matches, and the others must be ready.
func (l *lab) collect(game string, failures map[string]string, flags ...string) (folders []string) {
	l.t.Helper()
	var rows []teamRow
	if err := json.Unmarshal([]byte(l.startCollect(game, flags...).Expect(0).Stdout.String()), &rows); err != nil {
		l.t.Fatal(err)
	}
	for _, row := range rows {
		if reason, fails := failures[row.Team]; (row.Status == "failed") != fails || !regexp.MustCompile(reason).MatchString(row.Reason) {
			log, _ := os.ReadFile(l.team(row.Team + "/.agon/build.log"))
			l.t.Errorf("%+v, want the reason %q\n%s", row, reason, log)
		}
		folders = append(folders, l.team(row.Team))
	}
	return folders
}

const cWilds = `#include <stdio.h>
#include <string.h>
int main(void) {
	char line[99];
	while (fgets(line, sizeof line, stdin) && strcmp(line, "eog\n"))
		if (!strcmp(line, "dowhat\n")) puts("wild"), fflush(stdout);
	return 0;
}
`

// Each language has a team that plays, and some have one that does not compile.
func TestCollectBuildsEveryLanguage(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		tool   string
		files  map[string]string
		reason string
	}{
		"make": {"make", map[string]string{"good/Makefile": "bot: bot.o\n", "good/bot.c": cWilds, "bad/x.c": "int main() {\nreturn absent; }"}, `^x\.c:2:\d+: error: .*absent`},
		"cmake": {"cmake", map[string]string{
			"good/CMakeLists.txt": "cmake_minimum_required(VERSION 3.10)\nproject(bot CXX)\nadd_executable(bot src/bot.cpp)\n", "good/src/bot.cpp": cWilds,
			"good/build/CMakeCache.txt": "CMAKE_HOME_DIRECTORY:INTERNAL=/Users/student\n", "bad/CMakeLists.txt": "\nnonsense()\n",
		}, `^CMake Error at CMakeLists.txt:2 .*nonsense`},
		// The standard library is compiled afresh for each team, so this one uses little of it.
		"go": {"go", map[string]string{"good/go.mod": "module bot\ngo 1.20\n", "good/cmd/player/main.go": `package main
import "syscall"
func main() {
	line, b := "", []byte{0}
	for n, _ := syscall.Read(0, b); n > 0 && line != "eog"; n, _ = syscall.Read(0, b) {
		if line += string(b); line == "dowhat\n" { syscall.Write(1, []byte("wild\n")) }
		if b[0] == '\n' { line = "" }
	}
}`}, ""},
		"cargo": {"cargo", map[string]string{"good/Cargo.toml": "[package]\nname = \"bot\"\nversion = \"0.1.0\"\nedition = \"2021\"\n", "good/src/main.rs": `fn main() {
	let mut line = String::new();
	while std::io::stdin().read_line(&mut line).unwrap() > 0 && line != "eog\n" {
		if line == "dowhat\n" { println!("wild") }
		line.clear();
	}
}`, "bad.rs": "fn main() { absent() }"}, `^error\[E0425\]: .*absent`},
		"java": {"javac", map[string]string{"good/src/edu/bot/Moves.java": "\uFEFFpackage edu.bot; class Moves { static final long SEED = 1L << 40; static String next() { return \"wild\"; } }",
			"good/src/test/BotTest.java": "import org.junit.Test;",
			"good/src/edu/bot/Player.java": `package edu.bot;
public class Player {
	static final double HALF = 0.5;
	public static void main(String[] args) {
		for (var in = new java.util.Scanner(System.in); in.hasNextLine(); ) {
			String line = in.nextLine();
			if (line.equals("eog")) return;
			if (line.equals("dowhat")) System.out.println(Moves.next());
		}
	}
}`, "bad/A.java": "class A {\nint x = absent; }"}, `^A\.java:2: error: cannot find symbol`},
		"python": {"/usr/bin/python3", map[string]string{"good.py": "import sys\r\nfor line in sys.stdin:\r\n if line == 'eog\\n': break\r\n if line == 'dowhat\\n': print('wild', flush=True)\r\n", "bad.py": "def"}, `^bad\.py:1: SyntaxError`},
		"node": {"/usr/bin/node", map[string]string{
			"good.js": "require('readline').createInterface(process.stdin).on('line', l => l == 'dowhat' ? console.log('wild') : l == 'eog' && process.exit())", "bad.js": "let let",
		}, `^SyntaxError`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testkit.Need(t, c.tool)
			l := newLab(t)
			l.submit(c.files)
			teams := l.collect("austerity", map[string]string{"bad": c.reason})
			l.agon(append([]string{"run", "austerity", "shenzi", "--format", "gauntlet", "--points", "1", "--clock", "60s"}, teams...)...)
			rows := l.seats()
			for _, row := range rows {
				// A failed team is charged with its compiler's first error.
				if (row.Fault != "") != (row.Bot == "bad") || row.Bot == "bad" && !regexp.MustCompile(c.reason).MatchString(strings.TrimPrefix(row.Fault, "start: ")) {
					t.Errorf("%+v", row)
				}
			}
			if len(rows) != 4*len(teams) || len(teams) == 0 {
				t.Errorf("%d rows for %d teams", len(rows), len(teams))
			}
		})
	}
}

// The interpreter on staff's own PATH serves builds and games, with its libraries.
func TestCollectedBotsGetTheUsersInterpreter(t *testing.T) {
	t.Parallel()
	testkit.Need(t, "python3")
	l := newLab(t)
	home := testkit.Dir(t)
	if output, err := exec.Command("python3", "-m", "venv", "--without-pip", home).CombinedOutput(); err != nil {
		t.Skipf("no virtualenv: %s", output)
	}
	packages, _ := filepath.Glob(home + "/lib/*/site-packages")
	testkit.File(t, packages[0], "course.py", "MOVE = 'wild'\n")
	solution := testkit.File(t, home, "solution.py", "")
	player := fmt.Sprintf(`import course, os, sys
assert not os.path.exists(%q)
for line in sys.stdin:
    if line == "eog\n": break
    if line == "dowhat\n": print(course.MOVE, flush=True)
`, solution)
	l.submit(map[string]string{"plain.py": player, "mac/run": "#!/usr/bin/env python3 -u\n" + player})
	l.env = append(l.env, "PATH="+home+"/bin:"+os.Getenv("PATH"))
	teams := l.collect("austerity", nil, "--build", "python3 -c 'import course'")
	if said := l.start(append([]string{"run", "austerity", "--points", "0", "--clock", "60s"}, teams...)...).Expect(0).Stderr.String(); strings.Contains(said, "cannot start") {
		t.Error(said)
	}
	l.expectClean(2, 2)
}

// A harness finds a team's one file under any name, as if it were entered alone.
func TestCollectForAHarness(t *testing.T) {
	t.Parallel()
	testkit.Need(t, "/usr/bin/python3")
	l, game := newLab(t), filepath.Join(testkit.Root(), "samples/games/connect4")
	player := readSource(t, "samples/games/connect4/bots/random/player.py")
	l.submit(map[string]string{"single.py": player, "two/player.py": player, "two/notes.py": ""})
	l.agon(append([]string{"run", game, "--clock", "60s"}, l.collect(game, nil)...)...)
	l.expectClean(2, 2)
}

func TestCollectOnEveryHost(t *testing.T) {
	t.Parallel()
	testkit.Need(t, "make")
	for _, host := range everyHost {
		t.Run(string(host), func(t *testing.T) {
			l := newLabOn(t, host)
			secret := testkit.File(t, l.dir, "solution.c", cWilds)
			l.submit(map[string]string{"a/Makefile": "bot: bot.c\n", "a/bot.c": cWilds, "b.c": cWilds, "c/c.c": fmt.Sprintf("#include %q\n", secret), "c/Makefile": "c: c.c\n"})
			l.agon(append([]string{"run", "austerity", "--points", "0", "--clock", "60s"}, l.collect("austerity", map[string]string{"c": "solution.c"})[:2]...)...)
			l.expectClean(2, 2)
		})
	}
}

func TestBuildsAreConfined(t *testing.T) {
	t.Parallel()
	testkit.Need(t, "make")
	l := newLab(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	secret := testkit.File(t, l.dir, "solution.c", "")
	recipe := func(team, command string) {
		l.submit(map[string]string{team + "/Makefile": "all:\n\t" + command + "\n", team + "/run": "#!/bin/sh\n" + wilds})
	}
	recipe("dials", fmt.Sprintf("bash -c ': </dev/tcp/127.0.0.1/%d'", listener.Addr().(*net.TCPAddr).Port))
	recipe("reads", "cat "+secret)
	recipe("writes", "echo x >"+secret)
	recipe("fills", "head -c 40000000 /dev/zero >big")
	recipe("grows", "tail /dev/zero")
	recipe("plain", `test "$$COURSE" = games && echo x >$$HOME/cache`)
	l.collect("austerity", map[string]string{"dials": ".", "reads": ".", "writes": ".", "fills": "disk|MiB", "grows": "stopped.*memory"},
		"--memory", "128", "--disk", "16", "--env", "COURSE=games")
	if data, _ := os.ReadFile(secret); len(data) > 0 {
		t.Error("a build wrote outside its folder")
	}

	l = newLab(t)
	recipe("hangs", "sleep 1000")
	l.collect("austerity", map[string]string{"hangs": "stopped.*200ms"}, "--time", "200ms")
}

func TestCollectGoesOnAfterASignal(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		l := newLab(t)
		l.submit(map[string]string{"a/run": "#!/bin/sh\n", "b/run": "#!/bin/sh\n", "b/slow": ""})
		flags := []string{"--jobs", "1", "--build", "test ! -f slow || exec sleep 1000", "--env", "MARK=" + l.dir}
		p := l.startCollect("hex", flags...)
		testkit.Eventually(t, "the second build", func() bool {
			_, err := os.Stat(l.team("a"))
			return err == nil && len(testkit.Marked("MARK="+l.dir)) > 0
		})
		p.Signal(signal)
		p.Wait()
		testkit.Eventually(t, "the build to end", func() bool { return len(testkit.Marked("MARK="+l.dir)) == 0 })
		if _, err := os.Stat(l.team("b")); err == nil {
			t.Errorf("%v left a half-made team", signal)
		}
		os.Remove(filepath.Join(l.dir, "in/b/slow"))
		if said := l.startCollect("hex", flags...).Expect(0).Stderr.String(); !strings.Contains(said, "2 ready, 0 failed, 1 unchanged") {
			t.Error(said)
		}
	}
}

func TestCollectRefusesBadFlags(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.submit(map[string]string{"a.sh": ""})
	for flags, want := range map[string]string{
		"--into=":             "--into must name",
		"--before=2026-01-31": "not a date and a time",
		"--tag=a:b":           "cannot be the name of a tag",
		"--tag=final":         "no source is one",
		"--run=a --program=b": "program run",
		"--time=0":            "more than 0",
		"--env=X":             "NAME=VALUE",
		"--overrides=absent":  "no such file",
	} {
		if said := l.startCollect("hex", strings.Fields(flags)...).Expect(1).Stderr.String(); !strings.Contains(said, want) {
			t.Errorf("%s: %s", flags, said)
		}
	}
}
