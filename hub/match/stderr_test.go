package match

import (
	"strings"
	"testing"
)

func TestLastWordsPassOverTraces(t *testing.T) {
	// The line that is wanted stands between the bars.
	for _, marked := range []string{
		"||",
		"first\n|second|\r\n\n",
		"Picked up JAVA_TOOL_OPTIONS: -XX:MaxRAM=1024m\n||",
		"Traceback (most recent call last):\n  File \"run\", line 1\n    x\n|NameError: x|\n",
		"terminate called after throwing an instance of 'std::out_of_range'\n  |what():  vector|\n",
		"java.lang.Error: a\n\tat B.main(B.java:1)\n|Caused by: java.io.IOException: b|\n\tat B.f(B.java:2)\n\t... 1 more\n",
		"ink(B.java:7)\n" + strings.Repeat("\tat B.think(B.java:7)\n", 200) + "\t|at B.think(B.java:8)|\n",
		"    ^\n\n|Error: ENOENT|\n    at open (node:fs:1)\n    at node:main:2 {\n  errno: -2,\n  path: 'book'\n}\n\nNode.js v20.20.2\n",
		"thread 'main' panicked at a.rs:1:37:\n|no book|\nnote: run with `RUST_BACKTRACE=1` environment variable to display a backtrace\n",
		"|panic: nil pointer|\n[signal SIGSEGV: code=0x1]\n\ngoroutine 1 [running]:\nmain.main()\n\t./a.go:2 +0x25\n",
		"|fatal error: out of memory|\n\nruntime stack:\nruntime.throw()\n\tpanic.go:1 +0x48\n",
		"|lua: bot.lua:1: no book|\nstack traceback:\n\t[C]: in ?\n",
		"|bot.rb:1:in 'f': no book (RuntimeError)|\n\tfrom bot.rb:2:in '<main>'\n",
		"|SUMMARY: AddressSanitizer: heap-buffer-overflow|\nShadow bytes around the buggy address:\n  0x0c: fa\n==2==ABORTING\n",
	} {
		parts := strings.Split(marked, "|")
		if got := lastWords(strings.Join(parts, "")); got != parts[1] {
			t.Errorf("%q gives %q", marked, got)
		}
	}
}
