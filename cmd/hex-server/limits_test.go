package main

import (
	"fmt"
	"os/user"
	"testing"
)

// forker starts children until a fork fails, or it has 200, and logs their pids.
const forker = `sh -c 'i=0; while [ $((i += 1)) -le 200 ]; do sleep 600 & echo $!; done' 2>/dev/null; `

// forkingRival wins as Black, and needs a new process after White's first move.
const forkingRival = "connect; hear; move 0 0; hear && move 1 0; linger"

func TestForkingUnderAUidOfItsOwn(t *testing.T) {
	t.Parallel()
	m := play(t, forkingRival, "connect; "+forker+"move 0 1; linger", ownUsers(t, "-t", "12")...)
	m.expect("1,2,OK", "0,1,GAME_OVER")
	pids := parsePids(t, m.log(m.white), 1)
	if len(pids) != 10 {
		t.Errorf("two shells had %d children under a limit of 12", len(pids))
	}
	expectGone(t, pids)
}

func TestForkingIsFoundBySampling(t *testing.T) {
	t.Parallel()
	cmd := command(t, script(t, forkingRival), script(t, "connect; { hear; hear; } >/dev/null; "+forker+"linger"), "-d", "2", "-t", "12")
	m := run(t, asOrdinaryUser(t, cmd)).expect("1,1,OK", "0,1,DISCONNECT", "White.* over the thread limit of 12")
	expectGone(t, parsePids(t, m.log(m.white), 1))
}

func TestThreadsAreFreeUnlessAsked(t *testing.T) {
	t.Parallel()
	play(t, "for i in {1..20}; do sleep 600 & done; sleep 0.2; "+winner, loser).expect("1,2,OK", "0,1,GAME_OVER")
}

func TestMemoryEater(t *testing.T) {
	t.Parallel()
	const eater = "connect; hear; hear; x=food; for i in {1..26}; do x=$x$x; done; linger"
	cmd := command(t, script(t, forkingRival), script(t, eater), "-d", "2", "-m", "32")
	run(t, asOrdinaryUser(t, cmd)).expect("1,1,OK", "0,1,DISCONNECT", "White.*(cannot allocate|memory limit of 32 MiB)")
}

func TestMemorySplitOverProcesses(t *testing.T) {
	t.Parallel()
	// Each dd fills a buffer that is within the limit, and then blocks.
	const eaters = "connect; hear; hear; for i in {1..6}; do dd if=/dev/zero bs=20M | sleep 600 & done; linger"
	cmd := command(t, script(t, forkingRival), script(t, eaters), "-d", "2", "-m", "64")
	run(t, asOrdinaryUser(t, cmd)).expect("1,1,OK", "0,1,DISCONNECT", `White.*used \d+ MiB, over the memory limit of 64 MiB`)
}

func TestLargeMemoryLimitsDoNotWrap(t *testing.T) {
	t.Parallel()
	for _, mib := range []int64{4096, 1<<32 - 1} {
		m := play(t, "ulimit -H -d; connect; hear; move 0 0; move 1 0; linger", loser, "-m", fmt.Sprint(mib))
		m.expect("1,2,OK", "0,1,GAME_OVER").expectLog(m.black, fmt.Sprint(mib<<10), fmt.Sprintf("0 0 2 300 4 %d 0 0", mib))
	}
}

func TestIdentity(t *testing.T) {
	t.Parallel()
	const report = "id -u; id -G; ulimit -H -u; "
	spare := fmt.Sprint(leaseUID(t))
	account, err := user.Lookup("games") // its gid differs from its uid on Debian
	if err != nil {
		t.Skip(err)
	}
	m := play(t, report+winner, report+loser, "-ua", spare, "-ub", account.Uid)
	m.expectLog(m.black, spare, spare, "4")
	m.expectLog(m.white, account.Uid, account.Gid, "4")
}

func TestSharedUidGetsAWarning(t *testing.T) {
	t.Parallel()
	uid := fmt.Sprint(leaseUID(t))
	play(t, winner, loser, "-ua", uid, "-ub", uid, "-t", "32").expect("1,2,OK", "0,1,GAME_OVER", "warning: -ua and -ub are the same")
}

func TestAgentInheritsAlmostNothing(t *testing.T) {
	t.Parallel()
	const report = `echo $# $1; readlink /proc/$$/fd/0; tr '\0' '\n' </proc/$$/environ; `
	cmd := command(t, script(t, report+winner), script(t, loser), "-d", "2")
	cmd.Env = append(cmd.Env, "AGON_TOKEN=secret")
	m := run(t, cmd)
	m.expectLog(m.black, "2 127.0.0.1", "/dev/null", "PATH=/usr/local/bin:/usr/bin:/bin", "LANG=C.UTF-8", "AGON_THINK_TIME=5ms")
}

func TestOurAgentUnderEnforcedLimits(t *testing.T) {
	t.Parallel()
	const hint = "hint: .*hex-agent.* -t 16"
	run(t, command(t, "hex-agent", script(t, loser), ownUsers(t)...)).expect("0,0,DISCONNECT", "1,0,OK", "limit of 4 threads", hint)
	run(t, command(t, "hex-agent", script(t, "connect; sleep 1; move 0 0; linger"), "-t", "4")).
		expect(`0,\d,DISCONNECT`, `1,\d,OK`, "limit of 4", hint)

	m := run(t, command(t, "hex-agent", "hex-agent", ownUsers(t, "-t", "16", "-m", "128")...))
	m.expect(`.,\d+,(OK|GAME_OVER)`, `.,\d+,(OK|GAME_OVER)`, "^$")
	matches(t, "White's log", m.log(m.white), `^played White; \w+ won$`)
}
