package queue_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/hub"
	"agon/internal/testkit"
	"agon/ipc"
	"agon/league/arena"
)

// runs reports whether the worker has a descendant with that argument.
func runs(worker *testkit.Process, argument string) bool {
	for _, pid := range ipc.Descendants(worker.Pid()) {
		if args, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid)); strings.Contains(string(args), "\x00"+argument+"\x00") {
			return true
		}
	}
	return false
}

// Each worker dies as soon as the gated bot has the first seat on it. The other
// game is in play at the first two deaths, and must not be given up for that.
func TestGameThatKillsItsWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	testkit.File(t, l.dir, "gated/run", fmt.Sprintf(`#!/bin/sh
[ "$2" != 0 ] || sh -c 'sleep 600; :' deadly
sh -c 'until [ -e %s/gate/open ]; do sleep 0.2; done' innocent
exec ./shenzi "$@"
`, l.dir))
	run := l.run("--rounds", "1")
	for deaths := range 4 {
		worker := l.worker("AGON_JOBS=2")
		testkit.Eventually(t, "the deadly game", func() bool {
			time.Sleep(100 * time.Millisecond) // many tests look at once
			innocent, deadly := runs(worker, "innocent"), runs(worker, "deadly")
			switch {
			case deaths < 2:
				return innocent && deadly
			case innocent && deadly:
				t.Fatal("a game that has lost two workers is not played alone")
			case innocent:
				l.openGate()
			}
			return deadly
		})
		worker.Signal(syscall.SIGKILL)
	}
	l.openGate()
	l.worker()
	run.Expect(1).Await(&run.Stderr, `game \d \(gated.*banzai\) is left unplayed: 4 workers died`)
	if rows := l.seats(); len(rows) != 2 || rows[1][2] != "gated" || rows[0][5]+rows[1][5] != "" {
		t.Errorf("only the other game should be stored, without a fault: %q", rows)
	}
}

func TestWorkersThatLeaveInGoodOrderCostAGameNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	run := l.run("--jobs", "1")
	for range 5 {
		worker := l.worker()
		l.awaitGame(worker)
		worker.Signal(syscall.SIGTERM)
		worker.Expect(0)
	}
	l.worker()
	l.expectEveryGameOnce(run)
	if said := run.Stderr.String(); strings.Contains(said, "has lost") {
		t.Errorf("the run said:\n%s", said)
	}
}

func TestAGamesOwnFailureCrossesTheQueue(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	causes := []error{hub.ErrReferee, hub.ErrUnplayable, os.ErrInvalid}
	l.simulate(1, l.cache(), func(_ context.Context, job arena.Job) (hub.Result, error) {
		return hub.Result{}, fmt.Errorf("on move 7: %w", causes[job.Number])
	})
	venue, job := l.venue([]byte("the bot"), ignore)
	for job.Number = range causes {
		_, err := venue.Play(t.Context(), job)
		if err == nil || !strings.Contains(err.Error(), "on move 7") ||
			errors.Is(err, hub.ErrReferee) != (job.Number == 0) || errors.Is(err, hub.ErrUnplayable) != (job.Number == 1) {
			t.Errorf("%v came back as %#v", causes[job.Number], err)
		}
	}
}

// Without make's hash of the referees, only copies of one program match.
func TestWorkerOfAnotherBuildPlaysNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	program, err := os.ReadFile(testkit.Bin("agon"))
	if err != nil {
		t.Fatal(err)
	}
	other := testkit.File(t, l.dir, "other/agon", string(program)+"another build")
	os.Chmod(other, 0o755)
	testkit.Start(t, append([]string{"AGON_NATS_URL=" + l.url(), "TMPDIR=" + filepath.Dir(other)}, l.env...), other, "work")
	run := l.run().Expect(1)
	hashes := run.Await(&run.Stderr, `it is Agon \S+ with referees (\w+) on \w+, and the run is Agon \S+ with referees (\w+) on`)
	if rows := l.seats(); len(rows) > 0 || hashes[1] == hashes[2] {
		t.Errorf("stored %q, after %q", rows, hashes[0])
	}
}
