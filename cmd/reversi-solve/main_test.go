package main

import (
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "reversi-solve") }

func TestCommandLine(t *testing.T) { testkit.Scripts(t) }

var (
	trivial = "XO" + strings.Repeat("-", 62) + " X\n"
	opening = strings.Repeat("-", 27) + "OX------XO" + strings.Repeat("-", 27) + " X\n"
)

func TestASignalEndsTheSearch(t *testing.T) {
	solver := testkit.Start(t, nil, "reversi-solve", testkit.File(t, t.TempDir(), "endless.obf", trivial+opening))
	solver.Await(&solver.Stdout, `C1 \+64 \d+\n`)
	solver.Signal(syscall.SIGINT)
	if out := solver.Expect(130).Stdout.String(); strings.Count(out, "\n") != 1 {
		t.Errorf("an unfinished search printed a result: %q", out)
	}
}
