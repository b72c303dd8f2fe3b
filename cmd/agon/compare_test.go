package main

import (
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

func TestCompareInAFolderOfManySeats(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const seeded = `echo "{\"frame\": {\"text\": \"$(echo "$start" | tr -dc 0-9)\"}}"` + "\n"
	varied := l.start("compare", l.shellGame("4", seeded+highest), "two", "one", "--elo1", "600").Expect(0)
	expectAll(t, varied.Stdout.String(), "two is stronger than one")
}

func TestCompareResumesToTheSameVerdict(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"compare", "austerity", "banzai", "shenzi", "--points", "2", "--clock", "1m", "--seed", "1", "--elo0", "-200", "--elo1", "200"}
	want := l.start(append(args, "--jobs", "1", "--name", "alone")...)
	want.Wait()

	args = append(args, "--jobs", "3", "--name", "killed")
	killed := l.start(args...)
	testkit.Eventually(t, "a stored game", func() bool {
		games := l.start("games", "--name", "killed", "--format", "csv")
		games.Wait()
		return strings.Count(games.Stdout.String(), "\n") > 1
	})
	killed.Signal(syscall.SIGKILL)
	killed.ExpectNoSurvivors()
	got := l.start(args...).Expect(want.Cmd.ProcessState.ExitCode())
	expectAll(t, got.Stdout.String()+got.Stderr.String(), want.Stdout.String(), "95% interval", "resuming killed")
}
