package main

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
)

func TestStartUpIsOnNobodysClock(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.gauntlet(l.bots("slow/slow-start"), "--clock", "2s")
	l.expectClean(2, 2)
}

// startAsked starts a run of one game at a time. It returns once a bot has been
// asked for its move and is running the command think.
func (l *lab) startAsked(think string, flags ...string) *testkit.Process {
	mark := "LAB_ASKED=" + l.dir
	bot := l.script("thinker", `while read m; do case $m in dowhat) `+mark+` sh -c '`+think+`'; echo wild;; eog) exit;; esac; done`)
	run := l.start(append([]string{"run", "austerity", "shenzi", bot, "--points", "1", "--jobs", "1"}, flags...)...)
	testkit.Eventually(l.t, "the bot's turn", func() bool { return len(testkit.Marked(mark)) > 0 })
	return run
}

func TestOurPauseIsOnNobodysClock(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	gate := filepath.Dir(testkit.File(t, l.dir, "gate/shut", ""))
	run := l.startAsked("until [ -e "+gate+"/open ]; do sleep 0.02; done", "--clock", "3s", "--allow", gate)
	run.Signal(syscall.SIGSTOP)
	time.Sleep(3 * time.Second) // the pause itself, which takes the whole clock
	run.Signal(syscall.SIGCONT)
	testkit.File(t, gate, "open", "")
	if run.Expect(0); strings.Contains(run.Stderr.String(), "played again") {
		t.Errorf("the run said %s", &run.Stderr)
	}
	l.expectClean(2, 2)
}

func TestFaultAfterALongStopIsPlayedAgain(t *testing.T) {
	t.Parallel()
	run := newLab(t).startAsked("sleep 600", "--clock", "2s")
	run.Signal(syscall.SIGSTOP)
	time.Sleep(1500 * time.Millisecond) // the stop itself
	run.Signal(syscall.SIGCONT)
	run.Await(&run.Stderr, "will be played again: this process was stopped")
}

func TestLoadForcesNoReplay(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	loader := l.script("loader", "read m; for i in $(seq 30); do setsid sh -c 'while :; do :; done' & done; wait")
	run := l.gauntlet([]string{loader}, "--clock", "1500ms", "--cores", "all")
	if strings.Contains(run.Stderr.String(), "played again") {
		t.Errorf("the run said %s", &run.Stderr)
	}
	for _, row := range l.seats() {
		if row.Bot == "loader" && !strings.HasPrefix(row.Fault, "timeout: ") {
			t.Errorf("%+v", row)
		}
	}
}
