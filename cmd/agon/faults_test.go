package main

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/hub"
	"agon/internal/testkit"
	"agon/ipc"
	"agon/league/catalog"
)

func TestFaultIsThatBotsLossAlone(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", "austerity", "shenzi", "--format", "gauntlet", "--clock", "4s", "--memory", "256", "--jobs", "4",
		testkit.File(t, l.dir, "text", "not a program")}
	dangling := filepath.Join(l.dir, "dangling")
	os.Symlink("nowhere", dangling)
	args = append(args, dangling)
	want := map[string]string{"shenzi": "^$", "dangling": "^start: ", "text": `^start: .*chmod \+x`}
	for name, c := range map[string][2]string{
		"crashes": {"kill -SEGV $$", "^disconnect: .*signal 11"},
		"hangs":   {"read m; sleep 600", "^timeout: "},
		"cheats":  {"yes take9,9,9,9", "^illegal: .*three colours"},
		"babbles": {"yes hello", `^protocol: twice sent "hello"`},
		"hoards":  {"for i in 1 2 3 4; do (head -c 100000000 /dev/zero; sleep 600) | tail -c 100000000 & done; wait", "^(limit: .*memory|timeout)"},
		"chatty":  {"head -c 1048576 /dev/zero >&2; " + wilds, "^$"},
	} {
		args, want[name] = append(args, l.script(name, c[0])), c[1]
	}
	run := l.start(args...).Expect(0)
	for _, row := range l.seats() {
		if !regexp.MustCompile(want[row.Bot]).MatchString(row.Fault) || (row.Result == hub.Win) != (row.Bot == "shenzi") {
			t.Errorf("%+v", row)
		}
	}
	if left := run.Survivors(); len(left) > 0 {
		t.Errorf("processes %v outlived the run", left)
	}
}

func TestDiceFaultSparesTheOthers(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.agon("run", "dice", "dicebot", "dicebot", l.script("quits", "exit 1"))
	for _, row := range l.seats() {
		if quitter := row.Bot == "quits"; quitter != (row.Result == hub.Loss) || quitter != (row.Fault != "") {
			t.Errorf("%+v", row)
		}
	}
}

func TestKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	escaper := l.script("escaper", "setsid sleep 600 & ("+wilds+"); exit 1")
	// Bots inherit nothing, so their mark is passed as a setting.
	const rounds, mark = 20, "LAB_MARK"
	args := []string{"run", "austerity", "shenzi", escaper, "--rounds", fmt.Sprint(rounds), "--points", "4", "--clock", "60s", "--jobs", "2", "--env", mark + "=" + l.dir}
	random := rand.New(rand.NewPCG(1, 1))
	for range 12 {
		run := l.start(args...)
		time.Sleep(time.Duration(random.IntN(400)) * time.Millisecond) // any moment will do
		run.Signal(syscall.SIGKILL)
		run.ExpectNoSurvivors()
		testkit.Eventually(t, "the bots to end", func() bool { return len(testkit.Marked(mark+"="+l.dir)) == 0 })
	}
	l.agon(args...)
	l.expectClean(2*rounds, 2)
	if left, _ := filepath.Glob(filepath.Join(l.dir, "agon-arena-*", "*")); len(left) > 0 {
		t.Errorf("killed runs left %v", left)
	}
}

// startStuck starts a run, and returns once its first game is waiting on a bot.
func (l *lab) startStuck() (*testkit.Process, []string) {
	args := []string{"run", "austerity", "shenzi", l.script("stuck", "exec sleep 600"), "--clock", "1h", "--env", "LAB_MARK=" + l.dir}
	run := l.start(args...)
	testkit.Eventually(l.t, "the bots", func() bool { return len(testkit.Marked("LAB_MARK="+l.dir)) >= 3 })
	return run, args
}

func TestSecondRunIsRefusedAndInterruptBlamesNobody(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	run, args := l.startStuck()
	second := l.start(args...).Expect(1)
	second.Await(&second.Stderr, `tournament "austerity" is already running`)
	run.Signal(syscall.SIGINT)
	run.Expect(130).Await(&run.Stderr, "0 of 2 games are stored")
	l.expectClean(0, 2)
}

func TestLostKeeperMeansTheGameIsPlayedAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	run, _ := l.startStuck()
	for _, keeper := range ipc.Children(run.Pid()) {
		syscall.Kill(keeper, syscall.SIGTERM)
	}
	run.Await(&run.Stderr, `game \d will be played again`)
	run.Signal(syscall.SIGTERM)
	run.Expect(143)
	l.expectClean(0, 2)
}

// limited runs agon under a ulimit.
func (l *lab) limited(ulimit string, args ...string) *testkit.Process {
	return testkit.Start(l.t, l.env, "sh", append([]string{"-c", "ulimit " + ulimit + `; exec agon "$@"`, "sh"}, args...)...)
}

func TestFewDescriptors(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", "austerity", "shenzi", "ed", "--rounds", "10", "--points", "3", "--jobs", "20"}
	refused := l.limited("-n 24", args...).Expect(1)
	refused.Await(&refused.Stderr, "one game needs 52 open files")
	run := l.limited("-n 64", args...).Expect(0)
	run.Await(&run.Stderr, "jobs lowered from 20 to 1")
	l.expectClean(20, 2)
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", "austerity", l.script("a", wilds), l.script("b", wilds), "--rounds", "15", "--points", "0"}
	run := l.limited("-f 400", args...).Expect(1)
	stored := run.Await(&run.Stderr, `(?s)([1-9]\d*) of 30 games are stored.*disk may be full`)[1]
	if rows := l.seats(); fmt.Sprint(len(rows)/2) != stored {
		t.Errorf("%d games are there, of %s that were stored", len(rows)/2, stored)
	}
	l.agon(args...)
	l.expectClean(30, 2)
}

func TestDatabaseOfVersion1(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	data, err := os.ReadFile("testdata/version1.db")
	if err != nil {
		t.Fatal(err)
	}
	testkit.File(t, l.dir, "agon.db", string(data))
	var got strings.Builder
	for _, game := range catalog.Names() {
		got.WriteString(l.agon("standings", "--name", game, "--format", "csv") + l.agon("games", "--name", game, "--format", "csv"))
		fmt.Fprintf(&got, "replay: %x\n", sha256.Sum256([]byte(l.agon("replay", "--name", game, "1"))))
	}
	if want, _ := os.ReadFile("testdata/version1.txt"); got.String() != string(want) {
		t.Errorf("the stored games now read:\n%s", &got)
	}
}
