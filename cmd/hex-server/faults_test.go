package main

import (
	"os"
	"testing"

	"agon/internal/testkit"
)

func TestFaultsOfTheFirstMove(t *testing.T) {
	t.Parallel()
	const half = `connect; hear; printf '\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0\0' >&3; `
	for name, test := range map[string]struct{ body, verdict, stderr string }{
		"unknown type":         {"connect; packet 77; linger", "BAD_MSG", "unknown packet type 77\n.*hint: .*hex-protocol"},
		"little-endian":        {"connect; packet $((1 << 24)); linger", "BAD_MSG", "looks little-endian"},
		"MSG_START":            {"connect; packet 0; linger", "BAD_MSG", "only the server sends"},
		"MSG_END":              {"connect; packet 3; linger", "BAD_MSG", "only the server sends"},
		"text without end":     {"connect; yes >&3", "BAD_MSG", "unknown packet type"},
		"swap by Black":        {"connect; swap; linger", "BAD_MSG", "only White's first move"},
		"largest x":            {"connect; move 4294967295 0; linger", "BAD_MOVE", `\(4294967295,0\) is off the board`},
		"largest x and y":      {"connect; move 4294967295 4294967295; linger", "BAD_MOVE", "off the board"},
		"y that wraps to 0":    {"connect; move 0 2147483648; linger", "BAD_MOVE", "off the board"},
		"half a packet, gone":  {half + "exit 0", "DISCONNECT", "after 16 of its 32 bytes: connection closed"},
		"closes and lingers":   {"connect; hear; exec 3>&-; sleep 600", "DISCONNECT", "connection closed"},
		"crashes":              {"connect; hear; kill -SEGV $$", "DISCONNECT", "killed by signal 11"},
		"child keeps the line": {"connect; hear; sleep 600 & exit 4", "DISCONNECT", "exited with status 4"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := play(t, test.body, "connect; listen").expect("0,1,"+test.verdict, "1,0,OK", `Black \(.*\) forfeits: `, test.stderr)
			m.expectLog(m.white, "0 1 2 300 4 1024 0 0", "3 1 0 0 0 0 0 0")
		})
	}
}

func TestHalfAPacketThenSilence(t *testing.T) {
	t.Parallel()
	play(t, `connect; printf '\0\0\0\1' >&3; linger`, loser, "-s", "2").
		expect("0,1,TIMEOUT", "1,0,OK", "after 4 of its 32 bytes: timed out")
}

func TestFaultsOfWhite(t *testing.T) {
	t.Parallel()
	play(t, winner, "connect; move 0 0; linger").expect("1,1,OK", "0,1,BAD_MOVE", `\(0,0\) already holds Black's stone`)
	play(t, winner, "connect; move 2 2; swap; linger", "-d", "3").expect("1,2,OK", "0,2,BAD_MSG")
	play(t, "connect; move 0 0; swap; linger", "connect; swap; linger").expect("0,2,BAD_MSG", "1,1,OK")
	play(t, winner, "connect").expect("1,[01],OK", "0,[01],DISCONNECT")
}

func TestAgentThatCannotStart(t *testing.T) {
	t.Parallel()
	dir := testkit.Dir(t)
	for path, cause := range map[string]string{
		dir + "/missing":                      "no such file",
		"no-such-hex-agent":                   `not found on \$PATH`,
		dir:                                   "it is a folder",
		testkit.File(t, dir, "plain", "true"): "not executable",
		testkit.File(t, dir, "crlf", "#!/bin/sh\r\n"): "carriage return",
	} {
		m := run(t, command(t, script(t, winner), path)).expect("1,0,OK", "0,0,DISCONNECT", cause)
		if m.black.seconds != 300 || m.white.seconds != 300 {
			t.Errorf("%f s and %f s are left", m.black.seconds, m.white.seconds)
		}
	}
}

func TestNobodyWinsIfNeitherConnects(t *testing.T) {
	t.Parallel()
	play(t, "exit 1", "exit 2").expect("0,0,DISCONNECT", "0,0,DISCONNECT", "Black.*status 1", "White.*status 2")
}

func TestDeadAgentIsExplained(t *testing.T) {
	t.Parallel()
	m := play(t, `printf 'line %s\n' {1..30}; printf '\033[2Jlast words\n' >&2; exit 3`, loser, "-t", "20", "-m", "77")
	m.expect("0,0,DISCONNECT", "1,0,OK", `exited with status 3; its stderr ends: "\\x1b\[2Jlast words"\n`,
		"ends:\n.*line 22\n", "line 30\n.*\uFFFD\\[2Jlast words\n")
}

func TestSlowStartIsNoFault(t *testing.T) {
	t.Parallel()
	play(t, "sleep 1.5; "+winner, loser).expect("1,2,OK", "0,1,GAME_OVER")
}

func TestAgentThatNeverConnects(t *testing.T) {
	server := testkit.StartCmd(t, command(t, script(t, "sleep 600"), script(t, loser)))
	t.Parallel() // the ten seconds pass while other tests have their turn
	finish(t, server).expect("0,0,DISCONNECT", "1,0,OK", `did not connect to 127.0.0.1:\d+ within 10s`)
}

func TestSecondConnectionTakesNoSeat(t *testing.T) {
	t.Parallel()
	// The second connection offers an illegal move, in case anyone reads it.
	const twice = "connect; exec 4>&3; connect; move 9 9; exec 5>&3 3>&4; move 0 0; move 1 0; linger"
	m := play(t, twice, "sleep 0.2; connect; hear; move 0 1; linger").expect("1,2,OK", "0,1,GAME_OVER")
	m.expectLog(m.white, "0 1 2 300 4 1024 0 0")
}

func TestLingeringAgentAndItsChildrenAreEnded(t *testing.T) {
	t.Parallel()
	const family = `trap '' TERM HUP; echo $$; sleep 600 & echo $!; (setsid sleep 600 & echo $!); `
	for _, ending := range []string{"; sleep 600", "; exit"} {
		m := play(t, family+winner+ending, loser).expect("1,2,OK", "0,1,GAME_OVER")
		expectGone(t, parsePids(t, m.log(m.black), 3))
	}
}

func expectGone(t *testing.T, pids []int) {
	t.Helper()
	for _, pid := range pids {
		if testkit.Alive(pid) {
			t.Errorf("process %d outlived the server", pid)
		}
	}
}

func TestLogKeepsBothStreamsInOrder(t *testing.T) {
	t.Parallel()
	m := play(t, "echo one; echo two >&2; echo three; "+winner, "echo rival >&2; "+loser)
	m.expectLog(m.black, "one", "two", "three")
	m.expectLog(m.white, "rival")
}

func TestLogFloodIsCapped(t *testing.T) {
	t.Parallel()
	m := play(t, "connect; echo first; yes flood | head -c 50M; echo last; move 0 0; move 1 0; linger", "connect; move 0 1; yes")
	m.expect("1,2,OK", "0,1,GAME_OVER")
	for _, s := range []seat{m.black, m.white} {
		if info, err := os.Stat(s.logFile); err != nil || info.Size() > 1<<20 {
			t.Errorf("%v, %v", info, err)
		}
	}
	matches(t, "the log", m.log(m.black), `(?s)^first\nflood.*\[log capped: \d+ bytes left out\].*last$`)
}
