package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
	"agon/ipc"
	"agon/league/catalog"
)

func isThinker(pid int) bool {
	args, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return strings.Contains(string(args), "--thinker")
}

// hang holds every thread of a process as a debugger does, until it is killed.
// Its parent cannot tell that from an endless loop, as it can a SIGSTOP.
func hang(pid int) error {
	held := make(chan error)
	go func() {
		runtime.LockOSThread() // a tracer is a thread, and this one ends with the goroutine
		var threads []int
		tasks, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
		for _, task := range tasks {
			if thread, _ := strconv.Atoi(task.Name()); thread != pid {
				threads = append(threads, thread)
			}
		}
		threads = append(threads, pid) // the first thread is the last to be reaped
		for _, thread := range threads {
			err = cmp.Or(err, unix.PtraceSeize(thread), unix.PtraceInterrupt(thread))
		}
		if held <- err; err != nil {
			return
		}
		// The parent hears of a thread's end only after the tracer has.
		for _, thread := range threads {
			for err = nil; err == nil || err == unix.EINTR; {
				_, err = unix.Wait4(thread, nil, unix.WALL, nil)
			}
		}
	}()
	return <-held
}

// hangThinker hangs the thinker of a bot whose environment has the mark. It
// reports whether that held up a move, as it has if the connector replaces it.
func hangThinker(t *testing.T, mark string) (replaced bool) {
	for _, connector := range testkit.Marked(mark) {
		children := ipc.Children(connector)
		at := slices.IndexFunc(children, isThinker)
		if at < 0 {
			continue
		}
		if err := hang(children[at]); err == unix.EPERM && isThinker(children[at]) {
			t.Skip("this machine forbids ptrace")
		} else if err != nil {
			continue // the game has ended
		}
		testkit.Eventually(t, "the game's end", func() bool {
			replaced = replaced || slices.ContainsFunc(ipc.Children(connector), func(pid int) bool { return pid != children[at] && isThinker(pid) })
			return !testkit.Alive(connector)
		})
		return replaced
	}
	return false
}

// Left to themselves, the bots of Austerity and CSRobots wait longer than this clock.
func TestHungThinkerCostsNoGame(t *testing.T) {
	for _, game := range catalog.Games {
		t.Run(string(game.Name), func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			mark, clock := "LAB_HANG="+l.dir, map[bool]string{false: "8s", true: "60s"}[game.ClockPerGame]
			run := l.start(slices.Concat([]string{"run", string(game.Name), "--clock", clock, "--env", mark, "--rounds", "1000", "--jobs", "1"},
				smallGames[game.Name], slices.Repeat([]string{game.House[0].Name}, game.Seats))...)
			testkit.Eventually(t, "a hung thinker", func() bool { return hangThinker(t, mark) })
			ended := testkit.Marked(mark)
			testkit.Eventually(t, "the next game", func() bool {
				return slices.ContainsFunc(testkit.Marked(mark), func(pid int) bool { return isThinker(pid) && !slices.Contains(ended, pid) })
			})
			run.Signal(unix.SIGINT)
			run.Expect(130)
			l.expectClean(max(1, len(l.seats())/game.Seats), game.Seats)
		})
	}
}
