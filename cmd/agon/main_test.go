package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/catalog"
)

func TestMain(m *testing.M) {
	testkit.Main(m, "agon", "hex-tournament", "austerity", "shenzi", "banzai", "ed", "scar", "reversi-client", "hex-agent", "dicebot", "csrobots-player")
}

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// wilds plays Austerity legally and badly.
const wilds = `while read m; do case $m in dowhat) echo wild;; eog) exit 0;; esac; done`

// A lab is a folder with bots and a database.
type lab struct {
	t   testing.TB
	dir string
	env []string
	// host is where its commands run.
	host testkit.Host
}

func newLab(t testing.TB) *lab {
	dir := testkit.Dir(t)
	return &lab{t: t, dir: dir, env: []string{"AGON_DB=" + filepath.Join(dir, "agon.db"), "TMPDIR=" + dir, "AGON_THINK_TIME=2ms"}}
}

func (l *lab) script(name, body string) string {
	return testkit.File(l.t, l.dir, name, "#!/bin/sh\n"+body+"\n")
}

// alias enters one of our programs under another name.
func (l *lab) alias(name, program string) string {
	path := filepath.Join(l.dir, name)
	if err := os.Symlink(testkit.Bin(program), path); err != nil {
		l.t.Fatal(err)
	}
	return path
}

func (l *lab) start(args ...string) *testkit.Process {
	return testkit.StartCmd(l.t, l.host.Command(l.t, l.env, "agon", args...))
}

// agon runs a command that must succeed, and returns its stdout.
func (l *lab) agon(args ...string) string {
	l.t.Helper()
	return l.start(args...).Expect(0).Stdout.String()
}

type seatRow struct {
	Game, Seat int
	Bot        string
	Score      int
	Result     hub.Outcome
	Fault      string
	CPU        float64 `json:"cpu_seconds"`
	Peak       float64 `json:"peak_mib"`
}

func (l *lab) seats() (rows []seatRow) {
	l.t.Helper()
	if err := json.Unmarshal([]byte(l.agon("games", "--format", "json")), &rows); err != nil {
		l.t.Fatal(err)
	}
	return rows
}

// expectClean checks that games 1 to count are each stored once, with no fault.
func (l *lab) expectClean(count, seats int) []seatRow {
	l.t.Helper()
	rows := l.seats()
	if len(rows) != count*seats {
		l.t.Fatalf("%d rows, want %d games of %d", len(rows), count, seats)
	}
	for i, row := range rows {
		if row.Game != i/seats+1 || row.Seat != i%seats || row.Fault != "" || row.Peak <= 0 {
			l.t.Fatalf("row %d: %+v", i, row)
		}
	}
	return rows
}

func TestEveryGame(t *testing.T) {
	settings := map[catalog.Name]string{
		catalog.Reversi:  "--size 6 --opening 20 --pace 0",
		catalog.Hex:      "--size 5",
		catalog.CSRobots: "--size 16",
	}
	for _, game := range catalog.Games {
		t.Run(string(game.Name), func(t *testing.T) {
			t.Parallel()
			l, house := newLab(t), game.House[0].Name
			args := []string{"run", string(game.Name), house, "--clock", "60s", "--env", "AGON_THINK_TIME=2ms"}
			for i := 1; i < game.Seats; i++ {
				args = append(args, l.alias("student "+strconv.Itoa(i), house))
			}
			l.agon(append(args, strings.Fields(settings[game.Name])...)...)
			l.expectClean(map[int]int{2: 2, 3: 6}[game.Seats], game.Seats)
			if replay := l.agon("replay", "2"); !strings.Contains(replay, "\n[3] ") {
				t.Errorf("replay:\n%s", replay)
			}
			if report := l.agon("check", string(game.Name), house, "--clock", "60s"); !strings.Contains(report, "checks passed") {
				t.Error(report)
			}
		})
	}
}

func TestDealsFollowTheSeed(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	deal := func(name string, game int) string {
		_, replay, _ := strings.Cut(l.agon("replay", "--name", name, strconv.Itoa(game)), "[0]")
		return replay[:strings.Index(replay, "[1]")]
	}
	for name, seed := range map[string]string{"a": "1", "b": "1", "c": "2"} {
		l.agon("run", "austerity", "shenzi", "ed", "--rounds", "2", "--points", "1", "--name", name, "--seed", seed)
	}
	if first := deal("a", 1); first != deal("a", 2) || first != deal("b", 1) || first == deal("a", 3) || first == deal("c", 1) {
		t.Error("a deal must depend on the seed and the round, and on nothing else")
	}
}

func TestOtherFormats(t *testing.T) {
	t.Parallel()
	for format, games := range map[string]int{"gauntlet": 8, "swiss": 12} {
		l := newLab(t)
		l.agon("run", "austerity", "shenzi", "banzai", "ed", l.alias("x", "shenzi"), l.alias("y", "ed"), "--format", format, "--points", "3")
		l.expectClean(games, 2)
	}
}

func TestTemplates(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	tell := l.script("tell", `echo "$@"; cat *.conf`)
	l.agon("run", "reversi", tell, "reversi-client", "--name", "course")
	l.agon("run", "reversi", tell, "reversi-client", "--name", "other", "--args", "{id} {player} $(id)",
		"--config", testkit.File(t, l.dir, "my.conf", "server {host}\r\n"))
	for name, want := range map[string]string{
		"course": `-g agongame001\nhostname = 127.0.0.1\nportnumber = \d+\ngamekindname = Reversi\n`,
		"other":  `agongame001 1 \$\(id\)\nserver 127.0.0.1\n`,
	} {
		replay := l.start("replay", "1", "--name", name)
		replay.Await(&replay.Stdout, want)
	}
}
