package main

import (
	"strings"
	"syscall"
	"testing"

	"agon/internal/testkit"
)

func TestCheckKeepsToAGivenSetting(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	report := l.agon("check", "hex", "hex-agent", "--size", "3", "--clock", "60s")
	if strings.Contains(report, "largest board") || !strings.Contains(report, "the opponent swaps") {
		t.Error(report)
	}
	quitter := l.script("quitter", `read tokens; read card; echo "$tokens $card" >&2`)
	deck := testkit.File(t, l.dir, "deck", "R:77:1,0,0,0\n")
	failed := l.start("check", "austerity", quitter, "--tokens", "9", "--deck", deck).Expect(1)
	failed.Await(&failed.Stdout, `seat 1 of 2\n(?s:.*?)tokens9 newcardR:77:1,0,0,0`)
}

// The check's own clock for Reversi is 1 second, and a tournament's is 3.
func TestCheckGivesASlowBotATournamentsClock(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	slow := l.habitClient("slow", "slow-start")
	check := l.start("check", "reversi", slow, "--protocol", "2", "--size", "6", "--opening", "26")
	check.Await(&check.Stdout, `^ +1s was too short, so trying a tournament's clock of 3s\nok    a game in seat 1`)
	check.Signal(syscall.SIGINT)
	check.Expect(130)
}
