// Package project_test checks the project as a whole: how it installs, and
// which packages may import which.
package project_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func runMake(t *testing.T, args ...string) {
	t.Helper()
	cmd := testkit.Command(nil, "make", append([]string{"-C", testkit.Root()}, args...)...)
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("make %v: %v\n%s", args, err, output)
	}
}

func TestInstall(t *testing.T) {
	testkit.Need(t, "make")
	prefix, build := testkit.Dir(t), "BIN="+t.TempDir()
	runMake(t, "install", build, "PREFIX="+prefix)

	t.Run("the game runs from lib/agon", func(t *testing.T) {
		cmd := testkit.Command(nil, "./austerity", "7", "15", "cards", "./shenzi", "./ed")
		cmd.Dir = filepath.Join(prefix, "lib", "agon")
		hub := testkit.StartCmd(t, cmd).Expect(0)
		hub.Await(&hub.Stdout, `Winner\(s\) `)
	})
	t.Run("every program has a page and none hides the editor", func(t *testing.T) {
		programs, _ := os.ReadDir(filepath.Join(prefix, "bin"))
		for _, program := range programs {
			if _, err := os.Stat(filepath.Join(prefix, "share/man/man1", program.Name()+".1")); err != nil || program.Name() == "ed" {
				t.Errorf("%s: %v", program.Name(), err)
			}
		}
	})
	t.Run("units", func(t *testing.T) { checkUnits(t, filepath.Join(prefix, "lib/systemd/system"), prefix) })

	runMake(t, "uninstall", "PREFIX="+prefix)
	filepath.WalkDir(prefix, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("uninstall left %s", path)
		}
		return nil
	})
}

func checkUnits(t *testing.T, dir, prefix string) {
	testkit.Need(t, "systemd-analyze")
	units, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(units) == 0 {
		t.Fatal("no units were installed")
	}
	env := []string{"MANPATH=" + filepath.Join(prefix, "share/man"), "SYSTEMD_UNIT_PATH=" + dir + ":"}
	for _, unit := range units {
		testkit.Start(t, env, "systemd-analyze", "verify", "--recursive-errors=yes", unit).Expect(0)
		if !strings.HasSuffix(unit, ".service") {
			continue
		}
		threshold := "--threshold=25"
		if strings.HasPrefix(filepath.Base(unit), "agon") {
			threshold = "--threshold=40" // these run students' programs
		}
		testkit.Start(t, env, "systemd-analyze", "security", "--offline=true", threshold, unit).Expect(0)
	}
}
