package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// dealt returns a game's replay, without the lines that differ from run to run.
func (l *lab) dealt(tournament string, game int) string {
	replay := l.agon("replay", "--name", tournament, fmt.Sprint(game))
	_, players, _ := strings.Cut(replay[:strings.Index(replay, "\n")], ": ")
	return players + replay[strings.Index(replay, "\n[0]"):strings.LastIndex(replay, "\nSeat 0")]
}

// Release 0.1.0 played the tournaments "whole" and "cut" from one seed, and
// hashed the litter of c. Of the second, only four scattered games are left.
func TestDatabaseOfVersion1Resumes(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	released, err := os.ReadFile("testdata/version1-unfinished.db")
	if err != nil {
		t.Fatal(err)
	}
	l.file("agon.db", string(released))
	args := []string{"run", "austerity", "--points", "0", "--clock", "1m", "--name", "cut"}
	for _, bot := range []string{"a", "b", "c"} {
		args = append(args, filepath.Dir(l.script(bot+"/run", `while read m; do [ "$m" = dowhat ] && echo wild; done`)))
	}
	l.file("c/__pycache__/bot.pyc", "stale")

	run := l.start(args...).Expect(0)
	expectAll(t, run.Stderr.String()+run.Stdout.String(), "4 of 12 games are stored", "cut: 12 games", "all the games of a round had one deal")
	for game := 1; game <= 12; game++ {
		if got, want := l.dealt("cut", game), l.dealt("whole", game); got != want {
			t.Errorf("game %d is\n%s\nand was\n%s", game, got, want)
		}
	}
	l.file("c/__pycache__/bot.pyc", "fresh")
	update := l.start(append(args, "--update", l.script("late", wilds))...).Expect(0)
	expectAll(t, update.Stderr.String(), "12 of 24 games are stored")
}

func TestOurBotsKeepTheirGamesOfVersion1(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	released, err := os.ReadFile("testdata/version1.db")
	if err != nil {
		t.Fatal(err)
	}
	l.file("agon.db", string(released))
	l.env = append(l.env, "AGON_THINK_TIME=5ms")
	kept := l.dealt("austerity", 1)
	// Only the withdrawal of the third bot needs --update.
	run := l.start("run", "austerity", "shenzi", "ed", "--points", "3", "--rounds", "2", "--update").Expect(0)
	expectAll(t, run.Stderr.String(), "keep their games: shenzi, ed", "2 of 4 games are stored")
	if got := l.dealt("austerity", 1); got != kept {
		t.Errorf("game 1 is\n%s\nand was\n%s", got, kept)
	}
}

func TestUpdateKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	args := []string{"run", "austerity", "--points", "0", "--clock", "1m", "--rounds", "2", "--jobs", "2", "--update"}
	for _, bot := range []string{"a", "b", "fixed"} {
		args = append(args, l.script(bot, wilds))
	}
	began := time.Now()
	l.agon(append(args, l.script("withdrawn", wilds))...)
	whole, kept := time.Since(began), l.dealt("austerity", 13)

	l.script("fixed", wilds+" # now")
	args = append(args, l.script("late", wilds))
	random := rand.New(rand.NewPCG(1, 1))
	for kill := range 10 {
		run := l.start(args...)
		// Any moment will do. These begin with the update's own transaction, on any machine.
		time.Sleep(time.Duration(random.Float64() * float64(kill+1) * float64(whole) / 30))
		run.Signal(syscall.SIGKILL)
		run.ExpectNoSurvivors()
	}
	l.agon(args...)

	var rows []struct {
		seatRow
		Version int
		Status  string
	}
	if err := json.Unmarshal([]byte(l.agon("games", "--format", "json")), &rows); err != nil || len(rows) != 2*(24+20) {
		t.Fatalf("%d seats are stored (%v)", len(rows), err)
	}
	counted := map[string]int{}
	for i, game := range slices.Collect(slices.Chunk(rows, 2)) {
		players := fmt.Sprint(game[0].Bot, game[0].Version, game[1].Bot, game[1].Version)
		gone := strings.Contains(players, "fixed1") || strings.Contains(players, "withdrawn")
		if game[0].Game != i+1 || game[0].Fault+game[1].Fault != "" || gone != (game[0].Status == "superseded") {
			t.Errorf("%+v", game)
		}
		if !gone {
			counted[players]++
		}
	}
	for players, games := range counted {
		if games != 2 || len(counted) != 12 {
			t.Errorf("%s played %d games, and there are %d seatings", players, games, len(counted))
		}
	}
	if l.dealt("austerity", 13) != kept {
		t.Error("a game between unchanged bots has changed")
	}
}
