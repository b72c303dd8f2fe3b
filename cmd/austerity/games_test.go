package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "austerity", "shenzi", "banzai", "ed") }

func TestScripts(t *testing.T) { testkit.Scripts(t) }

var cards = filepath.Join(testkit.Root(), "samples", "cards")

func TestKnownGames(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join("testdata", "games", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for _, row := range strings.Split(strings.TrimSpace(read("games.tsv")), "\n")[1:] {
		f := strings.Split(row, "\t")
		args := append([]string{f[1], f[2], filepath.Join("testdata", "games", f[0])}, strings.Fields(f[3])...)
		for _, strict := range []string{"0", "1"} {
			hub := testkit.Start(t, []string{"AGON_STRICT=" + strict}, "austerity", args...).Expect(0)
			if hub.Stdout.String() != read(f[4]) || hub.Stderr.String() != "" {
				t.Errorf("%s: the output differs from %s", f[0], f[4])
			}
		}
	}
}

func TestFullTable(t *testing.T) {
	players := slices.Repeat([]string{"shenzi", "ed"}, 13)
	hub := testkit.Start(t, nil, "austerity", append([]string{"7", "15", cards}, players...)...).Expect(0)
	hub.Await(&hub.Stdout, `(?s)\nPlayer Z .*\nWinner\(s\) [A-Z,]+\n$`)
	expectNothingLeft(t, hub)
}

// expectNothingLeft holds the hub to having cleaned up before it exited.
func expectNothingLeft(t *testing.T, hub *testkit.Process) {
	t.Helper()
	if left := hub.Survivors(); len(left) > 0 {
		t.Errorf("processes %v outlived the hub", left)
	}
}
