package main

import (
	"database/sql"
	"path/filepath"
	"strings"
	"testing"

	"agon/hub"
)

func TestDiceToAnotherGoal(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.agon("run", "dice", "dicebot", "dicebot", "dicebot", "--points", "400", "--clock", "60s", "--seed", "1")
	for _, row := range l.expectClean(6, 3) {
		if (row.Result == hub.Win) != (row.Score >= 400) {
			t.Errorf("%+v", row)
		}
	}
	if replay := l.agon("replay", "1"); !strings.Contains(replay, "and wins with 4") {
		t.Error(replay)
	}
	refused := l.start("check", "dice", "dicebot", "--points", "1001").Expect(1)
	refused.Await(&refused.Stderr, "--points: .* from 1 to 1000")
}

func TestSetIsTheSameAsAFlag(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	run := []string{"run", "austerity", "shenzi", "ed"}
	l.agon(append(run, "--points", "1")...)
	l.agon(append(run, "--set", "points=1")...)
	for flags, want := range map[string]string{
		"--set points=2": "--points was 1 and is 2",
		"--set points=x": `points="x": not a whole number`,
		"--set points":   "not NAME=VALUE",
		"--set stones=3": "(?s)no setting --stones.*deck, tokens, points",
		"--seats 3":      "Austerity has 2 seats",
	} {
		refused := l.start(append(run, strings.Fields(flags)...)...).Expect(1)
		refused.Await(&refused.Stderr, want)
	}
}

// Release 0.1.0 stored no goal for Dice, and no -p for Reversi's protocol 2.
func TestTournamentsWithOldDefaultsResume(t *testing.T) {
	t.Parallel()
	for command, old := range map[string]string{
		"dice dicebot dicebot dicebot": `json_remove(rules, '$.settings.points')`,
		"reversi reversi-client reversi-client --protocol 2 --size 6 --opening 28 --pace 0": `json_set(rules, '$.settings.args', '-g {id}')`,
	} {
		l := newLab(t)
		run := strings.Fields("run --clock 60s " + command)
		l.agon(run...)
		db, err := sql.Open("sqlite", filepath.Join(l.dir, "agon.db"))
		if err == nil {
			_, err = db.Exec("UPDATE tournaments SET rules = " + old)
			db.Close()
		}
		if err != nil {
			t.Fatal(err)
		}
		rows := l.seats()
		l.agon(append(run, "--rounds", "2")...)
		games := rows[len(rows)-1].Game
		l.expectClean(2*games, len(rows)/games)
	}
}
