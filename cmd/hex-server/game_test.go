package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"agon/game/hex"
	"agon/internal/testkit"
)

func TestPacketsOfAGameWithASwap(t *testing.T) {
	t.Parallel()
	m := play(t, "connect; hear; move 0 0; hear; move 1 0; listen", "connect; hear; hear; swap; hear; move 0 1; listen",
		"-s", "70", "-t", "9", "-m", "500")
	m.expect("0,2,GAME_OVER", "1,2,OK", "^$")
	m.expectLog(m.black, "0 0 2 70 9 500 0 0", "2 0 0 0 0 0 0 0", "3 1 0 0 0 0 0 0")
	m.expectLog(m.white, "0 1 2 70 9 500 0 0", "1 0 0 0 0 0 0 0", "1 1 0 0 0 0 0 0", "3 1 0 0 0 0 0 0")
}

func TestDefaultsAndAnIllegalMoveIsNotRelayed(t *testing.T) {
	t.Parallel()
	m := run(t, command(t, script(t, "connect; move 11 0; listen"), script(t, "connect; listen")))
	m.expect("0,1,BAD_MOVE", "1,0,OK")
	m.expectLog(m.black, "0 0 11 300 4 1024 0 0", "3 1 0 0 0 0 0 0")
	m.expectLog(m.white, "0 1 11 300 4 1024 0 0", "3 1 0 0 0 0 0 0")
}

func TestBoardSizes(t *testing.T) {
	t.Parallel()
	for _, size := range []int{1, 128, hex.MaxSize} {
		row := func(y int) string {
			return fmt.Sprintf("connect; for ((x = 0; x < %d; x++)); do move $x %d; done; linger", size, y)
		}
		play(t, row(0), row(1), "-d", fmt.Sprint(size)).
			expect(fmt.Sprintf("1,%d,OK", size), fmt.Sprintf("0,%d,GAME_OVER", size-1))
	}
}

func TestClockRunsOnlyOnItsOwnersTurn(t *testing.T) {
	t.Parallel()
	m := play(t, "connect; hear; move 0 0; hear; sleep 1; move 1 0; linger", loser).expect("1,2,OK", "0,1,GAME_OVER")
	if m.black.seconds > 299.7 { // on a loaded machine, part of the second is excused
		t.Errorf("Black has %f s left", m.black.seconds)
	}
	m = play(t, "connect; linger", loser, "-s", "1").expect("0,1,TIMEOUT", "1,0,OK")
	if m.black.seconds != 0 || m.white.seconds != 1 {
		t.Errorf("%f s and %f s are left", m.black.seconds, m.white.seconds)
	}
}

func TestClockCoversTheWholeGame(t *testing.T) {
	t.Parallel()
	const slow = "connect; hear; for x in 0 1 2; do sleep 0.8; move $x 0; hear; done"
	play(t, slow, "connect; move 0 2; move 1 2; linger", "-d", "3", "-s", "2").expect("0,[1-3],TIMEOUT", "1,[0-2],OK")
}

func TestPacketInPieces(t *testing.T) {
	t.Parallel()
	const pieces = `connect; hear; printf '\0\0\0\1' >&3; for i in {1..28}; do sleep 0.001; printf '\0' >&3; done; linger`
	play(t, pieces, loser, "-d", "1").expect("1,1,OK", "0,0,GAME_OVER")
}

func TestVerboseShowsMovesBoardsAndUsage(t *testing.T) {
	t.Parallel()
	play(t, winner, loser, "-v").expect("1,2,OK", "0,1,GAME_OVER",
		`White plays \(0,1\)\n  0 1\n0  B \.\n 1  W \.\n`, `Black plays \(1,0\) and wins`,
		`White \(.*\) used \S+ of CPU time and at most [1-9]\d*\.\d MiB`)
}

func TestNamesStayText(t *testing.T) {
	t.Parallel()
	dir := testkit.Dir(t)
	testkit.File(t, dir, "=1+1", prelude+winner)
	testkit.File(t, dir, `a "b", $(c)`, prelude+loser)
	cmd := command(t, "=1+1", `./a "b", $(c)`, "-d", "2")
	cmd.Dir = dir
	m := run(t, cmd).expect("1,2,OK", "0,1,GAME_OVER")
	if m.black.name != "'=1+1" || m.white.name != `./a "b", $(c)` {
		t.Errorf("the names are %q and %q", m.black.name, m.white.name)
	}
}

func TestOurAgentPlaysItselfForAnyUser(t *testing.T) {
	t.Parallel()
	m := run(t, asOrdinaryUser(t, command(t, "hex-agent", "hex-agent")))
	matches(t, "the verdicts", m.black.verdict+" "+m.white.verdict, `^(1,\d+,OK 0,\d+,GAME_OVER|0,\d+,GAME_OVER 1,\d+,OK)$`)
	matches(t, "Black's log", m.log(m.black), "^played Black; (Black|White) won$")
}

func TestAgentIsFoundBesideTheServer(t *testing.T) {
	t.Parallel()
	cmd := command(t, "hex-agent", "hex-agent", "-d", "1")
	cmd.Env = append(cmd.Env, "PATH=/nowhere")
	run(t, cmd).expect("1,1,OK", "0,0,GAME_OVER")
}

func TestUidsNeedRoot(t *testing.T) {
	t.Parallel()
	p := testkit.StartCmd(t, asOrdinaryUser(t, command(t, "hex-agent", "hex-agent", "-ub", "4242"))).Expect(1)
	matches(t, "stderr", p.Stderr.String(), "not permitted to run an agent as uid 4242\n.*hint: run as root")
}

func TestSignalsLeaveNothingRunning(t *testing.T) {
	t.Parallel()
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143, syscall.SIGKILL: -1} {
		pids := filepath.Join(testkit.Dir(t), "pids")
		stubborn := script(t, "trap '' INT TERM HUP; setsid sleep 600 & echo $$ $! >>"+pids+"; connect; wait")
		p := testkit.StartCmd(t, command(t, stubborn, stubborn, "-v"))
		p.Await(&p.Stderr, "11x11 board")
		p.Signal(signal)
		if p.Expect(status).Stdout.String() != "" {
			t.Errorf("%v: a game that did not finish has a result", signal)
		}
		listed, _ := os.ReadFile(pids)
		for _, pid := range parsePids(t, string(listed), 4) {
			testkit.Eventually(t, "the agents to end", func() bool { return !testkit.Alive(pid) })
		}
	}
}

// parsePids reads a list of at least so many process ids.
func parsePids(t *testing.T, list string, fewest int) []int {
	t.Helper()
	var pids []int
	for field := range strings.FieldsSeq(list) {
		if pid, err := strconv.Atoi(field); err == nil {
			pids = append(pids, pid)
		}
	}
	if len(pids) < fewest {
		t.Fatalf("fewer than %d pids in %q", fewest, list)
	}
	return pids
}
