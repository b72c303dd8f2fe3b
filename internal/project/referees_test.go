package project_test

import (
	"os"
	"path/filepath"
	"testing"

	"agon/internal/testkit"
)

// Workers are matched by this hash.
func TestOnlyWhatDecidesAGameChangesTheRefereesHash(t *testing.T) {
	tree := t.TempDir()
	testkit.Start(t, nil, "sh", "-ec", `cd "$0"; tar -c --exclude=./.git --exclude=./bin --exclude=./dist . | tar -x -C "$1"`, testkit.Root(), tree).Expect(0)
	hash := func(root string) string {
		return testkit.Start(t, nil, filepath.Join(root, "packaging/hash-referees")).Expect(0).Stdout.String()
	}
	original := hash(testkit.Root())
	for pkg, decides := range map[string]bool{
		"game/hex": true, "hub/reversi": true, "ipc/keeper": true, "league/arena": true, "league/web": false, "league/rating": false,
	} {
		change := testkit.File(t, tree, pkg+"/change.go", "package "+filepath.Base(pkg)+"\n")
		if changed := hash(tree) != original; changed != decides {
			t.Errorf("after a change to %s, the hash has changed: %v", pkg, changed)
		}
		os.Remove(change)
	}
}
