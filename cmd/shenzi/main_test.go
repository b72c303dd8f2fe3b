package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "shenzi", "banzai", "ed", "scar") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// startPlayer returns a player that has made its first move.
func startPlayer(t *testing.T, name string) (*testkit.Process, io.Writer) {
	cmd := testkit.Command(nil, name, "2", "0")
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	player := testkit.StartCmd(t, cmd)
	io.WriteString(stdin, "tokens7\nnewcardB:1:5,0,0,0\ndowhat\n")
	player.Await(&player.Stdout, `\n`)
	return player, stdin
}

func TestLostThinkerIsReplaced(t *testing.T) {
	for name, move := range map[string]string{"shenzi": "take1,1,1,0\n", "banzai": "take1,1,1,0\n", "ed": "take0,1,1,1\n"} {
		player, stdin := startPlayer(t, name)
		for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP, syscall.SIGTERM} {
			thinker := testkit.Thinker(t, player.Pid())
			if maps, _ := os.ReadFile(fmt.Sprintf("/proc/%d/maps", thinker)); !strings.Contains(string(maps), "memfd:agon-position") {
				t.Errorf("%s's thinker has no shared memory", name)
			}
			syscall.Kill(thinker, signal)
			testkit.Eventually(t, "the signal", func() bool { return !testkit.Alive(thinker) || testkit.Stopped(thinker) })
			io.WriteString(stdin, "dowhat\n")
			player.Await(&player.Stdout, fmt.Sprintf(`(.*\n){%d}`, i+2))
		}
		io.WriteString(stdin, "eog\n")
		if got := player.Expect(0).Stdout.String(); got != strings.Repeat(move, 4) {
			t.Errorf("%s played %q", name, got)
		}
		player.ExpectNoSurvivors()
	}
}

func TestScarsLevelFollowsItsSeed(t *testing.T) {
	moves := func(env ...string) string {
		cmd := testkit.Command(env, "scar", "2", "0")
		cmd.Stdin = strings.NewReader("tokens7\nnewcardB:1:0,0,0,0\n" + strings.Repeat("dowhat\nwildB\n", 20) + "eog\n")
		return testkit.StartCmd(t, cmd).Expect(0).Stdout.String()
	}
	if first := moves("AGON_LEVEL=0", "AGON_SEED=1"); first != moves("AGON_LEVEL=0", "AGON_SEED=1") || first == moves("AGON_LEVEL=0", "AGON_SEED=2") {
		t.Error("level 0 must depend on its seed, and on nothing else")
	}
	if got := moves("AGON_LEVEL=1"); got != strings.Repeat("purchase0:0,0,0,0,0\n", 20) {
		t.Errorf("level 1 played %q", got)
	}
}

func TestThinkerEndsWithItsConnector(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGCONT, syscall.SIGSTOP} {
		player, _ := startPlayer(t, "shenzi")
		syscall.Kill(testkit.Thinker(t, player.Pid()), signal)
		player.Signal(syscall.SIGKILL)
		player.ExpectNoSurvivors()
	}
}
