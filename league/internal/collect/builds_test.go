package collect

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/league/internal/collect/build"
	"agon/league/internal/collect/source"
	"agon/league/internal/collect/unpack"
	"agon/league/internal/team"
)

const (
	macProgram     = "\xCF\xFA\xED\xFE\x0C\x00\x00\x01"
	windowsProgram = "MZ\x90\x00"
)

func cSays(word string) string {
	return "#include <stdio.h>\nint main(void) { puts(\"" + word + "\"); }\n"
}

func TestRepairs(t *testing.T) {
	needSystem(t, "python3")
	d := newDesk(t)
	d.expect(`
bare||bare|bare
brew||brew|brew
notepad||notepad|notepad
powershell||powershell|ps
python||python|python
wide||wide|1`, d.file("in.zip", tree{
		"bare/run":        "words=(bare)\necho ${words[0]}",
		"brew/run":        "#!/opt/homebrew/bin/python3.99 -u\nprint('brew')",
		"notepad/run":     "\uFEFF#!/bin/sh\r\n./help.sh\r\n",
		"notepad/help.sh": "\r\n#!/bin/sh\r\necho notepad\r\n",
		"powershell/run":  "\xFF\xFEe\x00c\x00h\x00o\x00 \x00p\x00s\x00\r\x00\n\x00",
		"wide/bot.py":     "\xFF\xFEp\x00r\x00i\x00n\x00t\x00(\x001\x00)\x00",
		"python/run":      "import sys\nprint('python')",
	}.zip()))
	d.expectNotes("notepad: removed a byte-order mark from run", "notepad: changed CRLF line ends in help.sh, run",
		"notepad: made executable help.sh, run", "bare: added a #! line to run", "brew: changed the interpreter of run")
}

func TestC(t *testing.T) {
	needSystem(t, "cc", "c++", "make")
	d := newDesk(t)
	stale, _ := os.ReadFile("/bin/true")
	d.expect(`
broken||broken|failed: main.c:2:...
linker||linker|failed: main.c:(.text.startup+0x...
mac||mac|failed: bot was built for macOS, and there is no source to build
mixed||mixed|mixed
nothing||nothing|failed: the build made no program of main.c
odd||odd|odd
own||own|own
ready||ready|
stale||stale|fresh
tested||tested|bot
tool||tool|failed: the build needs no-such-cc, which is not installed
twins||twins|failed: there are several programs (a.c, b.c): choose one with --program`, d.file("in.zip", tree{
		"broken/main.c":     "#warning first\nint main(void) { return first; }\nint x = second;",
		"linker/main.c":     "int absent(void);\nint main(void) { return absent(); }",
		"mac/bot":           macProgram,
		"mixed/src/main.cc": "extern \"C\" {\n#include \"say.h\"\n}\nint main() { say(); }",
		"mixed/src/say.c":   "// int main() {\n#include \"body.c\"\n",
		"mixed/src/body.c":  "#include <stdio.h>\nvoid say(void) { int class = puts(\"mixed\"); }",
		"mixed/inc/say.h":   "void say(void);",
		"nothing/Makefile":  "help:\n\t@echo try make bot\n",
		"nothing/main.c":    cSays("x"),
		"nothing/plot.py":   "print(1)",
		"odd/-o $(x) '.c":   cSays("odd"),
		"own/run":           "#!/bin/sh\nexec ./player\n",
		"own/main.c":        cSays("own"),
		"ready/client":      string(stale),
		"stale/Makefile":    "client: main.o\r\n\tcc -o client main.o\r\n",
		"stale/main.c":      cSays("fresh"),
		"stale/main.o":      macProgram,
		"stale/client":      string(stale),
		"stale/client.exe":  windowsProgram,
		"tested/latest.c":   cSays("bot"),
		"tested/test_bot.c": cSays("test"),
		"tool/Makefile":     "all:\n\tno-such-cc main.c\n",
		"twins/a.c":         cSays("a"),
		"twins/b.c":         cSays("b"),
	}.zip()))
	d.expectNotes("stale: removed what was built elsewhere: client, client.exe, main.o", "tested: took latest.c for the program, not test_bot.c")
	if log, _ := team.Log(filepath.Join(d.Into, "broken")); !strings.Contains(log, "$ cc ") || !strings.Contains(log, "second") {
		t.Errorf("log:\n%s", log)
	}
	d.expectFiles("broken", "main.c", "run")
}

func TestScripts(t *testing.T) {
	needSystem(t, "python3", "node")
	d := newDesk(t)
	d.expect(`
guarded||guarded|failed: there are several programs (agent.py, train.py): choose one with --program
main||main|main
modules||modules|agent
node||node|node
npm||npm|npm
old||old|failed: bot.py:2: SyntaxError: ...
package||package|package`, d.folder("in", tree{
		"guarded/agent.py":        "if __name__ == '__main__': pass",
		"guarded/train.py":        "import agent\nprint(1)",
		"main/main.py":            "print('main')",
		"main/plot.py":            "print('plot')",
		"modules/agent.py":        "from board import show\nshow()",
		"modules/board.py":        "def show(): print('agent')\nlen('')",
		"modules/start.sh":        "python3 agent.py --fast",
		"modules/unused.py":       "'''\nfor later\n'''\ndef f(): pass",
		"node/bot.js":             "require('./say-it')",
		"node/say-it.js":          "console.log('node')",
		"npm/package.json":        `{"main": "index.js", "scripts": {"start": "node lib/b.js"}}`,
		"npm/lib/a.js":            "",
		"npm/lib/b.js":            "console.log('npm')",
		"old/bot.py":              "\nprint 'old'",
		"package/bot/__init__.py": "word = 'package'",
		"package/bot/__main__.py": "from . import word\nprint(word)",
	}))
	d.expectNotes("main: took main.py for the program, not plot.py", "modules: took agent.py for the program, not start.sh")
}

func TestChoices(t *testing.T) {
	d := newDesk(t)
	files := tree{}
	for _, name := range []string{"a", "b", "c", "d"} {
		maps.Copy(files, tree{name + "/x.sh": says(`x "$@"`), name + "/y.sh": says("y"), name + "/Makefile": "all:\n\tfalse\n"})
	}
	files["b/run"] = says("own")
	in := d.folder("in", files)
	var err error
	d.Choices = build.Choices{Build: "cp x.sh z.sh", Program: "z.sh"}
	d.Overrides, err = ReadOverrides(d.file("overrides.toml",
		"\uFEFF[b]\r\nrun = 'sh x.sh first'\r\n[c]\r\nprogram = 'y'\r\n[d]\r\nbuild = 'true'\r\n[typo]\r\nrun = 'x'\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	d.expect("a||a|x\nb||b|x first\nc||c|y\nd||d|failed: there is no program z.sh, only x.sh, y.sh", in)
	d.expectNotes(`the override for "typo" fits no team`, "b: renamed its own run to run.submitted")
	if got := d.start("b", "two  words"); got != "x first two  words" {
		t.Errorf("the arguments became %q", got)
	}
	for text, want := range map[string]string{"[a]\n\nrun = x": "o.toml:3: ", "[a]\nmake = 'x'": "there is no setting a.make", "run = 'x'": "o.toml"} {
		if _, err := parseOverrides("o.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzOverrides(f *testing.F) {
	f.Add([]byte("[\"a b\"]\nbuild = 'make'\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := parseOverrides("o.toml", data); err != nil && !strings.HasPrefix(err.Error(), "o.toml") {
			t.Fatalf("%v does not name the file", err)
		}
	})
}

func TestKitAndHarness(t *testing.T) {
	needSystem(t, "cc")
	d := newDesk(t)
	kit, err := unpack.ListFolder(d.folder("kit", tree{"main.c": "#include <stdio.h>\nchar *word(void);\nint main(void) { puts(word()); }"}), nil)
	if err != nil {
		t.Fatal(err)
	}
	d.Kit = source.Files(kit)
	d.expect("a||a|linked", d.folder("in", tree{"a.c": `char *word(void) { return "linked"; }`}))

	d.Kit, d.Harness = nil, true
	if results, err := d.try(d.folder("classes", tree{"b/player.py": "class Player: pass"})); err != nil || results[0].Status != team.Ready {
		t.Fatalf("%v: %v", results, err)
	}
	d.expectFiles("b", "player.py")
}

func TestBuildsCannotRedirectOurWrites(t *testing.T) {
	d := newDesk(t)
	outside := d.folder("outside", tree{"secret": "kept"})
	d.Build = "mkfifo pipe.py; mkdir -m 0 closed; ln -s " + outside + " .agon; ln -s " + outside + "/secret run; chmod u+s x.sh"
	d.expect("a||a|x", d.folder("in", tree{"a/x.sh": says("x")}))
	d.expectFiles("../outside", "secret")
	data, _ := os.ReadFile(filepath.Join(outside, "secret"))
	if info, err := os.Stat(filepath.Join(d.Into, "a", "x.sh")); string(data) != "kept" || err != nil || info.Mode()&os.ModeSetuid != 0 {
		t.Errorf("%q, %v, %v", data, info.Mode(), err)
	}
}
