package arena

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/sandbox"
	"agon/internal/testkit"
	"agon/league/internal/guard"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// TestProbeTellsTheTruth takes each layer of a seat away in turn, and expects
// the probe to miss exactly the guards that rested on it. An older kernel is
// stood in for by leaving out what its Landlock lacks. The probe has our own
// uid, as it does for staff who are not root.
func TestProbeTellsTheTruth(t *testing.T) {
	const inside = "GUARDS_TEST_INSIDE"
	if sandbox.LandlockVersion() < 6 || len(sandbox.Cores()) < 2 {
		t.Skip("this needs version 6 of Landlock, and two cores")
	}
	if os.Getenv(inside) == "" {
		dir := testkit.Dir(t)
		self, err := os.ReadFile("/proc/self/exe")
		if err != nil || os.WriteFile(dir+"/test", self, 0o755) != nil || os.Chmod(dir, 0o777) != nil {
			t.Fatal("cannot copy the test")
		}
		cmd := testkit.OrdinaryUser.Command(t, []string{inside + "=1", "TMPDIR=" + dir}, dir+"/test", "-test.run", "^"+t.Name()+"$")
		testkit.StartCmd(t, cmd).Expect(0)
		return
	}
	a, err := Open()
	if err != nil {
		t.Fatal(err)
	}
	defer a.Close()
	const shared = "loopback processes tmp"
	for _, c := range []struct {
		machine bool
		off     sandbox.Off
		missing string
	}{
		{true, sandbox.Off{}, ""},
		{true, sandbox.Off{LandlockFrom: 1}, ""},
		{true, sandbox.Off{Seccomp: true}, "cores"},
		{false, sandbox.Off{}, shared},
		{false, sandbox.Off{LandlockFrom: 6}, shared},
		{false, sandbox.Off{LandlockFrom: 3}, shared},
		{false, sandbox.Off{LandlockFrom: 2}, shared},
		{false, sandbox.Off{LandlockFrom: 1}, shared + " files"},
		{false, sandbox.Off{Supervisor: true}, shared + " ipc"},
		{false, sandbox.Off{Supervisor: true, LandlockFrom: 3}, shared + " ipc network signals"},
		{false, sandbox.Off{Seccomp: true, LandlockFrom: 3}, shared + " cores files ipc network signals"},
	} {
		t.Run(fmt.Sprintf("machine=%v,off=%+v", c.machine, c.off), func(t *testing.T) {
			findings, err := a.tryGuards(sandbox.Spec{Machine: c.machine, Off: c.off})
			if err != nil {
				t.Fatal(err)
			}
			for _, f := range findings {
				// Without a machine, a name depends on this system's /etc/passwd.
				ignored := f.Optional || f.Guard == guard.User && !c.machine
				if lacks := slices.Contains(strings.Fields(c.missing), string(f.Guard)); !ignored && lacks != (f.Breach != "") {
					t.Errorf("%s: the breach is %q", f.Guard, f.Breach)
				}
			}
		})
	}
}

func TestUntriedGuardsAreNotClaimed(t *testing.T) {
	if held := (Survey{Findings: guard.Untried(os.ErrPermission)}).held(); !slices.Equal(held, []hub.Guard(nil)) {
		t.Errorf("%v are said to hold", held)
	}
}
