package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// habitClient makes a protocol 2 client with the given habits of students' clients.
func (l *lab) habitClient(name, habits string) string {
	if _, err := os.Stat("/usr/bin/python3"); err != nil {
		l.t.Skip("needs /usr/bin/python3")
	}
	source, err := os.ReadFile("testdata/bots/habits.py")
	if err != nil {
		l.t.Fatal(err)
	}
	testkit.File(l.t, l.dir, name+"/run", string(source))
	testkit.File(l.t, l.dir, name+"/habit", habits)
	if strings.Contains(habits, "own-keys") {
		testkit.File(l.t, l.dir, name+"/client.conf", "host_name = server.invalid\nport_nr =1357\n")
	}
	return filepath.Join(l.dir, name)
}

// The habits add up, so a client that has them all fails if any is not served.
const habits = "id-13 needs-p own-keys bursts game-name player-name"

// The pace is long enough for a client on a loaded machine to read in each pause.
var habitSettings = []string{"--protocol", "2", "--size", "6", "--opening", "26", "--pace", "100ms", "--clock", "60s"}

func TestHabitsOfRealClientsInATournament(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", "reversi", "reversi-client", "--format", "gauntlet", "--jobs", "4"}
	for habit := range strings.FieldsSeq(habits) {
		args = append(args, l.habitClient(habit, habit))
	}
	l.agon(append(args, habitSettings...)...)
	l.expectClean(2*len(strings.Fields(habits)), 2)
}

// Four seats dial the same host and port at once, and each reaches its own game.
func TestClientsThatDialTheCoursesServer(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.needMachines()
	a, b := l.habitClient("a", "fixed-port fixed-host needs-p"), l.habitClient("b", "fixed-port own-keys needs-p")
	l.agon(append([]string{"run", "reversi", a, b, "--jobs", "2"}, habitSettings...)...)
	l.expectClean(2, 2)
}

// The client is busy for far longer than the pace, and needs the pause after PLAYING.
func TestAPauseLastsUntilTheClientHasRead(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.agon("run", "reversi", l.habitClient("starved", "starved"), "reversi-client", "--protocol", "2", "--size", "6", "--opening", "26", "--clock", "60s")
	l.expectClean(2, 2)
}

func TestHabitsOfRealClientsInACheck(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	report := l.agon(append([]string{"check", "reversi", l.habitClient("all", habits)}, habitSettings...)...)
	if !strings.Contains(report, "checks passed") {
		t.Error(report)
	}
}

func TestVersionMismatchNamesTheFlag(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	client := l.habitClient("plain", "")
	l.agon("run", "reversi", client, "reversi-client")
	if fault := l.seats()[0].Fault; !strings.Contains(fault, "version is 2, not 1; --protocol") {
		t.Errorf("the fault is %q", fault)
	}
	check := l.start("check", "reversi", l.habitClient("picky", "id-13")).Expect(1)
	check.Await(&check.Stdout, "13 characters, needs --protocol 2")
}
