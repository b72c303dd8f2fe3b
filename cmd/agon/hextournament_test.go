package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

// hexTournament starts hex-tournament in the lab, and returns a reader of its output.
func (l *lab) hexTournament(schedule string, flags ...string) (*testkit.Process, func() string) {
	testkit.File(l.t, l.dir, "schedule", schedule)
	cmd := testkit.Command(l.env, "hex-tournament", append([]string{"schedule", "out.csv", "-d", "3"}, flags...)...)
	cmd.Dir = l.dir
	return testkit.StartCmd(l.t, cmd), func() string {
		data, _ := os.ReadFile(filepath.Join(l.dir, "out.csv"))
		return string(data)
	}
}

const hexHeader = "game,agent_1,agent_1_won,agent_1_rounds,agent_1_secs,agent_1_err,agent_1_logfile," +
	"agent_2,agent_2_won,agent_2_rounds,agent_2_secs,agent_2_err,agent_2_logfile,\n"

func TestHexTournament(t *testing.T) {
	t.Parallel()
	for _, mode := range []os.FileMode{0o755, 0o700} { // another uid cannot enter the second
		l := newLab(t)
		agent, err := os.ReadFile(testkit.Bin("hex-agent"))
		if err != nil {
			t.Fatal(err)
		}
		os.Chmod(testkit.File(t, l.dir, "all/my agent/beside", string(agent)), 0o755)
		l.script("all/my agent/run.sh", `AGON_THINK_TIME=2ms exec "$(dirname "$0")/beside" "$@"`)
		os.Chmod(filepath.Join(l.dir, "all"), mode)

		run, output := l.hexTournament("\ufeff# week 1\r\nall/my agent/run.sh, hex-agent\r\n\r\nmissing,hex-agent", "--concurrent-matches", "2")
		run.Expect(0)
		played := `[01],[1-9],[\d.]+,(OK|GAME_OVER),/\S+,`
		want := "^" + hexHeader + "0,all/my agent/run.sh," + played + "hex-agent," + played + "\n" +
			`1,missing,0,0,300.000000,DISCONNECT,/\S+,hex-agent,1,0,300.000000,OK,/\S+,` + "\n$"
		if !regexp.MustCompile(want).MatchString(output()) {
			t.Errorf("output:\n%s", output())
		}
	}
}

func TestHexTournamentKeepsFinishedGames(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		l := newLab(t)
		l.script("slow", "sleep 600")
		run, output := l.hexTournament("hex-agent,hex-agent\n" + strings.Repeat("slow,slow\n", 20))
		run.Await(&run.Stdout, "game 0: ")
		run.Signal(signal)
		run.ExpectNoSurvivors()
		if !strings.HasPrefix(output(), hexHeader+"0,hex-agent,") {
			t.Errorf("output:\n%s", output())
		}
	}
}

func TestHexTournamentNamesAWrongLine(t *testing.T) {
	run, output := newLab(t).hexTournament("a,b\na b\n")
	if run.Expect(1).Await(&run.Stderr, `schedule:2: "a b" is not two agents`); output() != "" {
		t.Error("the output was touched")
	}
}
