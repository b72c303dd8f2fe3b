package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
	"agon/ipc"
)

const (
	// wilds answers every dowhat, and leaves its loop at eog.
	wilds = `while read m; do case $m in dowhat) echo wild;; eog) break;; esac; done; `
	// endless is a game that no player can finish.
	endless = "B:1:2000000000,0,0,0\n"
)

func TestBrokenPlayers(t *testing.T) {
	for _, c := range []struct {
		name, player string
		env          string
		status       int
		stderr       string // a regular expression
	}{
		{"missing", "", "", 5, `^Bad start\n.*player A .*no such file`},
		{"not executable", "text", "", 5, `^Bad start\n.*chmod \+x`},
		{"no interpreter", "#!/nowhere\n", "", 5, `^Bad start\n.*interpreter "/nowhere" is missing`},
		{"exits early", "#!/bin/sh\nexit 3", "", 6, `^Player A ended with status 3\nClient disconnected\n.*hint: player A`},
		{"exits early, strictly", "#!/bin/sh\nkill -ABRT $$", "AGON_STRICT=1", 6, `^Player A shutdown after receiving signal 6\nClient disconnected\n$`},
		{"half a line", "#!/bin/sh\nprintf wild", "", 6, `^Client disconnected\n.*no newline`},
		{"closes stdout", "#!/bin/sh\nexec >&-; sleep 600", "", 6, `^Player A shutdown after receiving signal 9\nClient disconnected\n`},
		{"never answers", "#!/bin/sh\ncat 3>&1 >/dev/null", "AGON_MOVE_TIME=100ms", 7, `^Protocol error by client\n.*within 100ms`},
		{"50 MB line", "#!/bin/sh\nhead -c 50000000 /dev/zero | tr '\\0' x; echo", "", 7, `Protocol error by client\n.*line too long`},
		{"NUL bytes", "#!/bin/sh\nprintf 'wild\\0\\nwild\\0\\n'", "", 7, `^Protocol error by client\n.*twice sent "wild\\x00"`},
		{"illegal moves", "#!/bin/sh\necho take3,0,0,0; echo purchase8:0,0,0,0,0", "", 7, `one token each.*then.*no card 8`},
		{"floods stderr", "#!/bin/sh\nhead -c 50000000 /dev/zero >&2; " + wilds, "", 0, `^$`},
		{"ignores eog", "#!/bin/sh\ntrap '' TERM INT; " + wilds + "sleep 600", "", 0, `^Player A shutdown after receiving signal 9\n$`},
		{"leaves a grandchild", "#!/bin/sh\nsleep 600 & " + wilds, "", 0, `^$`},
		{"hides a grandchild", "#!/bin/sh\nsetsid sh -c 'sleep 600 & sleep 600' & " + wilds, "", 0, `^$`},
		{"grandchild holds stdout", "#!/bin/sh\nsetsid sleep 600 &", "AGON_STRICT=1", 6, `^Client disconnected\n$`},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			player := filepath.Join(t.TempDir(), "player")
			if c.player != "" {
				testkit.File(t, filepath.Dir(player), "player", c.player)
			}
			hub := testkit.Start(t, strings.Fields(c.env), "austerity", "7", "15", cards, player, "shenzi").Expect(c.status)
			// On a loaded machine the innocent player may miss the 2 seconds.
			stderr := strings.Replace(hub.Stderr.String(), "Player B shutdown after receiving signal 9\n", "", 1)
			if !regexp.MustCompile(c.stderr).MatchString(stderr) {
				t.Errorf("stderr does not match %s", c.stderr)
			}
			if said := strings.HasSuffix(hub.Stdout.String(), "Game ended due to disconnect\n"); said != (c.status == 6) {
				t.Errorf("disconnect announced: %v", said)
			}
			expectNothingLeft(t, hub)
		})
	}
}

func TestPlayerThatNeverReads(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	deaf := testkit.File(t, dir, "deaf", "#!/bin/sh\nexec yes wild")
	hub := testkit.Start(t, []string{"AGON_MOVE_TIME=3s", "AGON_IDLE_ROUNDS=0"},
		"austerity", "7", "15", testkit.File(t, dir, "deck", endless), deaf, deaf).Expect(7)
	hub.Await(&hub.Stderr, "did not read its input for 3s")
	expectNothingLeft(t, hub)
}

func TestBadStartEndsEarlierPlayers(t *testing.T) {
	hub := testkit.Start(t, nil, "austerity", "7", "15", cards, "shenzi", "ed", "no-such-player").Expect(5)
	hub.Await(&hub.Stderr, `^Bad start\n.*player C \(no-such-player\): not found on \$PATH\n$`)
	expectNothingLeft(t, hub)
}

func TestPlayersInheritOnlyTheirPipes(t *testing.T) {
	dir := t.TempDir()
	nosy := testkit.File(t, dir, "nosy", "#!/bin/sh\nfor fd in 3 4 5 6 7 8 9; do [ -e /proc/$$/fd/$fd ] && exit $fd; done; "+wilds)
	cmd := testkit.Command(nil, "austerity", "7", "15", cards, "shenzi", nosy)
	cmd.ExtraFiles = []*os.File{os.Stdin}
	testkit.StartCmd(t, cmd).Expect(0)
}

// startEndless starts a game that goes on until something stops it.
func startEndless(t *testing.T, stdout *os.File, players ...string) *testkit.Process {
	deck := testkit.File(t, t.TempDir(), "deck", endless)
	cmd := testkit.Command([]string{"AGON_IDLE_ROUNDS=0"}, "austerity", append([]string{"7", "15", deck}, players...)...)
	if stdout != nil {
		cmd.Stdout = stdout
	}
	return testkit.StartCmd(t, cmd)
}

func expectCaught(t *testing.T, hub *testkit.Process, signal syscall.Signal) {
	t.Helper()
	hub.Signal(signal)
	hub.Signal(syscall.SIGCONT)
	if got, want := hub.Expect(10).Stderr.String(), unix.SignalName(signal)+" caught\n"; got != want {
		t.Errorf("stderr %q, want %q", got, want)
	}
	expectNothingLeft(t, hub)
}

func TestSignalAtAnyMoment(t *testing.T) {
	moments := map[string]func(*testing.T) *testkit.Process{
		"reading the deck": func(t *testing.T) *testkit.Process {
			fifo := filepath.Join(t.TempDir(), "deck")
			if err := unix.Mkfifo(fifo, 0o600); err != nil {
				t.Fatal(err)
			}
			hub := testkit.Start(t, nil, "austerity", "7", "15", fifo, "ed", "ed")
			writer, err := os.OpenFile(fifo, os.O_WRONLY, 0) // returns once the hub has opened it
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { writer.Close() })
			return hub
		},
		"starting players": func(t *testing.T) *testkit.Process {
			hub := startEndless(t, nil, strings.Fields(strings.Repeat("ed ", 26))...)
			testkit.Eventually(t, "a player", func() bool { return len(ipc.Children(hub.Pid())) > 0 })
			return hub
		},
		"playing": func(t *testing.T) *testkit.Process {
			hub := startEndless(t, nil, "ed", "banzai")
			hub.Await(&hub.Stdout, "Player B took a wild")
			return hub
		},
		"waiting for a move": func(t *testing.T) *testkit.Process {
			hub := startEndless(t, nil, "ed", testkit.File(t, t.TempDir(), "mute", "#!/bin/sh\nsleep 600"))
			hub.Await(&hub.Stdout, "Player A")
			return hub
		},
		"blocked on stdout": blockOnStdout,
		"shutting down": func(t *testing.T) *testkit.Process {
			slow := testkit.File(t, t.TempDir(), "slow", "#!/bin/sh\n"+wilds+"kill -STOP $PPID; sleep 600")
			hub := testkit.Start(t, nil, "austerity", "7", "15", cards, "shenzi", slow)
			testkit.Eventually(t, "the hub to stop", func() bool { return testkit.Stopped(hub.Pid()) })
			return hub
		},
	}
	for name, reach := range moments {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
			t.Run(name+"/"+unix.SignalName(signal), func(t *testing.T) {
				t.Parallel()
				expectCaught(t, reach(t), signal)
			})
		}
	}
}

func blockOnStdout(t *testing.T) *testkit.Process {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(); w.Close() })
	if _, err := unix.FcntlInt(w.Fd(), unix.F_SETPIPE_SZ, 4096); err != nil {
		t.Fatal(err)
	}
	hub := startEndless(t, w, "ed", "ed")
	testkit.Eventually(t, "a full pipe", func() bool {
		writable, err := unix.Poll([]unix.PollFd{{Fd: int32(w.Fd()), Events: unix.POLLOUT}}, 0)
		return err == nil && writable == 0
	})
	return hub
}

func TestStdoutClosedEarly(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	r.Close()
	defer w.Close()
	cmd := testkit.Command(nil, "austerity", "7", "15", cards, "shenzi", "ed")
	cmd.Stdout = w
	hub := testkit.StartCmd(t, cmd).Expect(0)
	hub.Await(&hub.Stderr, "hint: .*broken pipe")
	expectNothingLeft(t, hub)
}

func TestKilledHubTakesItsChildren(t *testing.T) {
	stubborn := testkit.File(t, t.TempDir(), "stubborn", "#!/bin/sh\nexec sleep 600")
	hub := startEndless(t, nil, "ed", stubborn)
	hub.Await(&hub.Stdout, "Player A")
	hub.Signal(syscall.SIGKILL)
	hub.ExpectNoSurvivors()
}
