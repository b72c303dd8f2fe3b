package main

import (
	"testing"
	"time"

	"golang.org/x/sys/unix"

	game "agon/game/csrobots"
	"agon/internal/testkit"
)

// cpuTime returns the CPU time that the processes have used.
func cpuTime(b *testing.B, pids []int) (total time.Duration) {
	for _, pid := range pids {
		var used unix.Timespec
		if err := unix.ClockGettime(int32(^pid<<3|2), &used); err != nil { // as clock_getcpuclockid
			b.Fatal(err)
		}
		total += time.Duration(used.Nano())
	}
	return total
}

// BenchmarkLargeMap plays the real player for 6,000 turns on 1000×1000 cells
// with 10,000 packages. The first move's time includes reading the map.
func BenchmarkLargeMap(b *testing.B) {
	for _, load := range []struct {
		name, strategy string
		strength       game.Amount
		bases          int
	}{
		{"smart", "smart", 200, 8},
		{"smart-lifts-all", "smart", 1_000_000_000, 1},
		{"dumb", "dumb", 200, 8},
	} {
		b.Run(load.name, func(b *testing.B) {
			recipe := game.Recipe{Robots: 1, Side: 1000, Bases: load.bases, Packages: 10_000, Strength: load.strength, Money: 1_000_000_000}
			scenario, err := game.Generate(recipe)
			if err != nil {
				b.Fatal(err)
			}
			measure(b, accept(b, "-strategy", load.strategy), scenario)
		})
	}
}

func measure(b *testing.B, s *server, scenario *game.Scenario) {
	const turns = 6000
	g := game.NewGame(scenario)
	g.Join(0)
	news := game.EncodeMap(scenario.Map()) + game.EncodeRobot(g.Living()[0]) + game.EncodeUpdate(g.Appearances(0))
	var pids []int
	var used, worst time.Duration
	for range turns {
		command, err := game.ParseCommand(s.ask(news + game.EncodePackages(g.PackagesAt(g.Living()[0].At))))
		if g.Play(map[game.RobotID]game.Command{0: command}); err != nil || g.Over() {
			b.Fatalf("turn %d: the robot %s; %v", g.Turn(), g.Death(0), err)
		}
		news = game.EncodeUpdate(g.UpdateFor(0))
		if pids == nil {
			pids = []int{s.player.Pid(), testkit.Thinker(b, s.player.Pid())}
		}
		now := cpuTime(b, pids)
		used, worst = now, max(worst, now-used)
	}
	b.ReportMetric(worst.Seconds()*1e3, "worst-cpu-ms/move")
	b.ReportMetric(used.Seconds()*1e3/turns, "mean-cpu-ms/move")
	b.ReportMetric(float64(testkit.PeakMemory(pids[0]))/1e6, "connector-MB")
	b.ReportMetric(float64(testkit.PeakMemory(pids[1]))/1e6, "thinker-MB")
	b.ReportMetric(float64(g.Living()[0].Score), "points")
}
