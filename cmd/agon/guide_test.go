package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"agon/internal/testkit"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
)

// readSource returns a file of the source tree.
func readSource(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testkit.Root(), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// unpadded makes the widths of a table's columns count for nothing.
func unpadded(text string) string {
	var lines strings.Builder
	for line := range strings.Lines(text) {
		lines.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	return lines.String()
}

// TestGuide gives every command of the staff's guide, in a copy of the sample
// class. Each must print what the guide shows, where "..." stands for any text.
func TestGuide(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"python3", "make", "cc"} {
		testkit.Need(t, tool)
	}
	l := newLab(t)
	if err := os.CopyFS(l.dir, os.DirFS(filepath.Join(testkit.Root(), "samples/class"))); err != nil {
		t.Fatal(err)
	}
	// A long clock keeps a busy machine from changing the marks.
	const patient = `agon() { case $1 in grade|run) command agon "$@" --clock 1m;; *) command agon "$@";; esac; }; `
	var marks string
	for _, block := range consoleBlock.FindAllStringSubmatch(readSource(t, "docs/tournaments.md"), -1) {
		for _, step := range prompt.Split(block[1], -1)[1:] {
			command, shown, _ := strings.Cut(step, "\n")
			cmd := testkit.Command(l.env, "sh", "-c", patient+command)
			cmd.Dir = l.dir
			printed := unpadded(testkit.StartCmd(t, cmd).Expect(0).Stdout.String())
			pattern := strings.ReplaceAll(regexp.QuoteMeta(unpadded(shown)), `\.\.\.`, `(?s:.*)`)
			if !regexp.MustCompile("^" + pattern).MatchString(printed) {
				t.Fatalf("%s printed\n%s\nbut the guide shows\n%s", command, printed, shown)
			}
			if strings.HasPrefix(command, "agon grade") {
				marks = printed
			}
		}
	}

	// The sheet is the downloaded one, with the printed marks in its empty cells.
	want := l.read("worksheet.csv")
	teams := strings.Split(strings.TrimSpace(marks), "\n")[1:]
	for _, row := range teams {
		cells := strings.Fields(row)
		start := `"Participant ` + cells[1] + `","Submitted for grading",`
		want = strings.Replace(want, start, start+cells[2], 1)
		if page := l.read("pages/" + cells[0] + ".html"); !strings.Contains(page, cells[0]) || strings.Count(page, "Participant-") != strings.Count(page, cells[0]) {
			t.Errorf("the page of %s must name that team, and no other", cells[0])
		}
	}
	if got := l.read("marked.csv"); got != want || len(teams) != 4 {
		t.Errorf("the sheet is\n%s\nwant\n%s", got, want)
	}
}
