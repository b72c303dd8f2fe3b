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

func TestMain(m *testing.M) { testkit.Main(m, "shenzi", "banzai", "ed") }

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

func TestThinkerEndsWithItsConnector(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGCONT, syscall.SIGSTOP} {
		player, _ := startPlayer(t, "shenzi")
		syscall.Kill(testkit.Thinker(t, player.Pid()), signal)
		player.Signal(syscall.SIGKILL)
		player.ExpectNoSurvivors()
	}
}
