package main

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
	"agon/ipc/keeper"
)

func TestMain(m *testing.M) { testkit.Main(m, "hex-server", "hex-agent") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

//go:embed testdata/agent.bash
var prelude string

// Two scripts for a 2 by 2 board, on which Black wins with its second move.
const (
	winner = "connect; move 0 0; move 1 0; linger"
	loser  = "connect; move 0 1; linger"
)

const header = "agent_1,agent_1_won,agent_1_rounds,agent_1_secs,agent_1_err,agent_1_logfile," +
	"agent_2,agent_2_won,agent_2_rounds,agent_2_secs,agent_2_err,agent_2_logfile,\n"

// script returns the path of an agent that runs body after the prelude.
func script(t testing.TB, body string) string {
	return testkit.File(t, testkit.Dir(t), "agent", prelude+body+"\n")
}

// A seat is one agent's half of the CSV row.
type seat struct {
	name, logFile string
	verdict       string // won, rounds and err, as in "1,2,OK"
	seconds       float64
}

// A match is one run of a server.
type match struct {
	*testkit.Process
	t            testing.TB
	black, white seat
}

// command prepares hex-server, with a folder of its own for the logs.
func command(t testing.TB, black, white string, flags ...string) *exec.Cmd {
	logs := testkit.Dir(t)
	if err := os.Chmod(logs, 0o777); err != nil {
		t.Fatal(err)
	}
	env := []string{"TMPDIR=" + logs, "AGON_THINK_TIME=5ms"}
	return testkit.Command(env, "hex-server", append([]string{"-a", black, "-b", white}, flags...)...)
}

// asOrdinaryUser makes cmd run without root, if the tests have it.
func asOrdinaryUser(t testing.TB, cmd *exec.Cmd) *exec.Cmd {
	if keeper.CanChangeUser() {
		uid := leaseUID(t)
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: uid}}
		cmd.Dir = "/"
	}
	return cmd
}

func leaseUID(t testing.TB) uint32 {
	if !keeper.CanChangeUser() {
		t.Skip("changing uid needs root")
	}
	user, release, err := keeper.LeaseUser()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(release)
	return user.UID
}

// ownUsers returns flags that give each agent an unused uid, and then more.
func ownUsers(t testing.TB, more ...string) []string {
	return append([]string{"-ua", fmt.Sprint(leaseUID(t)), "-ub", fmt.Sprint(leaseUID(t))}, more...)
}

// play runs two scripts on a 2 by 2 board, unless flags say otherwise.
func play(t testing.TB, black, white string, flags ...string) *match {
	t.Helper()
	return run(t, command(t, script(t, black), script(t, white), append([]string{"-d", "2"}, flags...)...))
}

func run(t testing.TB, cmd *exec.Cmd) *match {
	t.Helper()
	return finish(t, testkit.StartCmd(t, cmd))
}

// finish waits for a server's verdict.
func finish(t testing.TB, server *testkit.Process) *match {
	t.Helper()
	m := &match{Process: server.Expect(0), t: t}
	row, found := strings.CutPrefix(m.Stdout.String(), header)
	rows, err := csv.NewReader(strings.NewReader(row)).ReadAll()
	if !found || err != nil || len(rows) != 1 || len(rows[0]) != 13 || rows[0][12] != "" {
		t.Fatalf("not the course's CSV: %v", err)
	}
	m.black, m.white = parseSeat(t, rows[0]), parseSeat(t, rows[0][6:])
	return m
}

func parseSeat(t testing.TB, fields []string) seat {
	seconds, err := strconv.ParseFloat(fields[3], 64)
	if err != nil || fmt.Sprintf("%f", seconds) != fields[3] {
		t.Fatalf("secs is %q", fields[3])
	}
	return seat{fields[0], fields[5], fields[1] + "," + fields[2] + "," + fields[4], seconds}
}

// expect checks each seat's verdict, and stderr, against regular expressions.
func (m *match) expect(black, white string, stderr ...string) *match {
	m.t.Helper()
	matches(m.t, "Black's verdict", m.black.verdict, "^"+black+"$")
	matches(m.t, "White's verdict", m.white.verdict, "^"+white+"$")
	for _, pattern := range stderr {
		matches(m.t, "stderr", m.Stderr.String(), pattern)
	}
	return m
}

func matches(t testing.TB, what, got, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("%s is %.500q, want %q", what, got, pattern)
	}
}

// log returns a seat's log, with single spaces between words.
func (m *match) log(s seat) string {
	m.t.Helper()
	data, err := os.ReadFile(s.logFile)
	if err != nil {
		m.t.Fatal(err)
	}
	var lines []string
	for line := range strings.Lines(string(data)) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(lines, "\n")
}

// expectLog checks a seat's whole log.
func (m *match) expectLog(s seat, lines ...string) {
	m.t.Helper()
	if got, want := m.log(s), strings.Join(lines, "\n"); got != want {
		m.t.Errorf("the log is\n%s\nwant\n%s", got, want)
	}
}
