package main

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"agon/hub"
	"agon/internal/settings"
	"agon/internal/testkit"
	"agon/ipc/keeper"
	"agon/league/store"
	"agon/thinker/gtp"
)

// matchOptions change how the matches are played. With a database, the same
// command resumes a match and more rounds extend it, for as long as the bots
// and the other options stay the same.
type matchOptions struct {
	Rounds    settings.Count    `envconfig:"AGON_MATCH_ROUNDS" desc:"pairs of games, in place of the match's own number"`
	Jobs      settings.Count    `envconfig:"AGON_MATCH_JOBS" default:"1" desc:"games at once"`
	DB        string            `envconfig:"AGON_MATCH_DB" desc:"the absolute path of a database to keep the games in"`
	ThinkTime settings.Duration `envconfig:"AGON_MATCH_THINK_TIME" desc:"our time for a move, in place of the match's own"`
}

// The options are read before TestMain clears the environment.
var options, badOption = settings.Load[matchOptions]()

// A match is one of our bots, on one thread, against a peer.
type match struct {
	game   gtp.Game
	peer   string // a bot's folder
	rounds int
	think  time.Duration
	flags  []string // for agon run
	// opening, if not nil, gives the AGON_HEX_OPENING of a round, counted from 0.
	opening func(round int) string
}

var houseBots = map[gtp.Game]string{gtp.Reversi: "reversi-client", gtp.Hex: "hex-agent"}

func thinkTime(usual time.Duration) time.Duration {
	return cmp.Or(time.Duration(options.ThinkTime), usual)
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// botFolder makes a bot of a copy of a program and a command that runs it.
func botFolder(t testing.TB, name, program, command string) string {
	folder := filepath.Join(testkit.Dir(t), name)
	testkit.File(t, folder, "run", "#!/bin/sh\nexec "+command+"\n")
	testkit.Start(t, nil, "cp", program, folder).Expect(0)
	return folder
}

func (m match) play(b *testing.B) {
	if badOption != nil {
		b.Fatal(badOption)
	}
	db := cmp.Or(options.DB, filepath.Join(b.TempDir(), "agon.db"))
	name := fmt.Sprintf("%s-%s-%v", m.game, filepath.Base(m.peer), m.think)
	var s score
	run := func(name string, rounds int, flags ...string) {
		cmd := testkit.Command([]string{"AGON_THREADS=1", "AGON_THINK_TIME=" + m.think.String()}, "agon", slices.Concat([]string{
			"run", string(m.game), houseBots[m.game], m.peer, "--db", db, "--name", name, "--seed", "1",
			"--rounds", fmt.Sprint(rounds), "--jobs", options.Jobs.String(), "--env", "GODEBUG=" + testkit.WithoutAVX512,
		}, m.flags, flags)...)
		cmd.Stderr = os.Stderr
		if err := cmd.Run(); err != nil {
			b.Fatalf("agon run: %v", err)
		}
		s.read(b, db, name, houseBots[m.game])
	}
	if rounds := cmp.Or(int(options.Rounds), m.rounds); m.opening == nil {
		run(name, rounds)
	} else {
		for round := range rounds {
			run(fmt.Sprintf("%s-%d", name, round+1), 1, "--env", "AGON_HEX_OPENING="+m.opening(round))
		}
	}
	s.report(b)
}

// A score sums up a match.
type score struct {
	games, repeats int
	ours, peer     side
}

type side struct {
	points                   float64
	timeLosses, resignations int
	cpu                      time.Duration
	peak                     int64
}

// read adds a tournament. It fails the test for each game that a fault spoilt,
// other than a loss on time or a resignation, which it counts.
func (s *score) read(t testing.TB, path, tournament, ourBot string) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	db, err := store.Open(path)
	check(err)
	defer db.Close()
	found, err := db.Find(tournament)
	check(err)
	for number := 1; number <= found.Played; number++ {
		game, err := db.Game(found.ID, number)
		check(err)
		s.games++
		if game.Repeat {
			s.repeats++
		}
		ours := slices.Index(game.Bots, ourBot)
		for seat, side := range map[int]*side{ours: &s.ours, 1 - ours: &s.peer} {
			if fault := side.add(game.Result, seat); fault != nil {
				t.Errorf("game %d: %s: %v\n%s", number, game.Bots[seat], fault, game.Result.Seats[seat].Log)
			}
		}
	}
}

// add counts a game, and returns the seat's fault if that spoilt it.
func (s *side) add(result hub.Result, number int) *hub.Fault {
	seat := result.Seats[number]
	s.points += map[hub.Outcome]float64{hub.Win: 1, hub.Draw: 0.5}[result.Outcome(number)]
	s.cpu += seat.CPU
	s.peak = max(s.peak, seat.PeakMemory)
	switch {
	case seat.Fault == nil:
	case seat.Fault.Kind == hub.FaultTimeout:
		s.timeLosses++
	case bytes.Contains(seat.Log, []byte(gtp.ErrResigned.Error())):
		s.resignations++
	default:
		return seat.Fault
	}
	return nil
}

func (s score) report(b *testing.B) {
	games := float64(s.games)
	low, high := wilson(s.ours.points/games, games)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(games, "games")
	b.ReportMetric(float64(s.repeats), "repeats")
	b.ReportMetric(100*s.ours.points/games, "points-%")
	b.ReportMetric(100*low, "points-%-low")
	b.ReportMetric(100*high, "points-%-high")
	b.ReportMetric(float64(s.peer.resignations), "peer-resignations")
	for who, side := range map[string]side{"our": s.ours, "peer": s.peer} {
		b.ReportMetric(side.cpu.Seconds()/games, who+"-cpu-s/game")
		b.ReportMetric(float64(side.peak)/(1<<20), who+"-peak-MiB")
		b.ReportMetric(float64(side.timeLosses), who+"-time-losses")
	}
}

// wilson returns the 95% score interval of a share. Draws make it a little
// wider than it need be.
func wilson(share, games float64) (low, high float64) {
	const z = 1.96
	centre, spread := share+z*z/(2*games), z*math.Sqrt(share*(1-share)/games+z*z/(4*games*games))
	return max(0, centre-spread) / (1 + z*z/games), (centre + spread) / (1 + z*z/games)
}

func TestWilson(t *testing.T) {
	if low, high := wilson(0.8, 100); fmt.Sprintf("%.3f %.3f", low, high) != "0.711 0.867" {
		t.Errorf("80 of 100 gives %v to %v", low, high)
	}
}

func TestAFolderEntersATournament(t *testing.T) {
	t.Parallel()
	self, _ := os.Executable()
	engines := testkit.Dir(t)
	engine := filepath.Join(engines, "fake engine")
	testkit.Start(t, nil, "install", "-m", "755", self, engine).Expect(0)
	peer := botFolder(t, "fake", testkit.Bin("gtp-bridge"), `./gtp-bridge hex "$@" -- `+quote(engine)+" "+fakeFlag+" -hex -at 2 -do '= resign'")
	db := filepath.Join(t.TempDir(), "agon.db")
	run := func(name string, flags ...string) {
		args := []string{"run", "hex", "hex-agent", peer, "--size", "5", "--db", db, "--name", name}
		testkit.Start(t, []string{"AGON_THINK_TIME=5ms"}, "agon", append(args, flags...)...).Expect(0).ExpectNoSurvivors()
	}
	run("open", "--allow", engines, "--env", "AGON_HEX_OPENING=0,1 swap")
	for _, game := range []string{"1", "2"} {
		replay := testkit.Start(t, nil, "agon", "replay", game, "--db", db).Expect(0)
		replay.Await(&replay.Stdout, `White swaps and takes \(0,1\)`)
	}
	var s score
	if s.read(t, db, "open", "hex-agent"); s.games != 2 || s.ours.points != 2 || s.peer.resignations != 2 {
		t.Errorf("got %+v, want two resignations", s)
	}
	if len(keeper.MissingGuards()) == 0 {
		run("closed")
		replay := testkit.Start(t, nil, "agon", "replay", "1", "--db", db).Expect(0)
		replay.Await(&replay.Stdout, "hint: .*--allow")
	}
}
