package main

import (
	"testing"
	"time"

	"agon/internal/testkit"
	"agon/league/schedule"
	"agon/league/store/storetest"
)

// cpu is the CPU time of a process that has exited, and of all that it waited for.
func cpu(p *testkit.Process) time.Duration {
	return p.Cmd.ProcessState.UserTime() + p.Cmd.ProcessState.SystemTime()
}

// BenchmarkJobs plays bots that think for a fixed effort on one thread, so
// that a game's length in time depends on the CPU that it gets.
func BenchmarkJobs(b *testing.B) {
	const thinker = `while read m; do case $m in dowhat) i=0; while [ $i -lt 30000 ]; do i=$((i+1)); done; echo wild;; eog) exit;; esac; done`
	rate := func(jobs string) float64 {
		l, start := newLab(b), time.Now()
		l.agon("run", "austerity", "shenzi", l.script("thinker", thinker), "--rounds", "12", "--seed", "1", "--jobs", jobs)
		return 24 / time.Since(start).Seconds()
	}
	one, two := rate("1"), rate("2")
	b.ReportMetric(one, "games/s")
	b.ReportMetric(two/one, "x-one-job")
}

// BenchmarkStandings ranks 300 bots.
func BenchmarkStandings(b *testing.B) {
	for name, plan := range map[string]schedule.Plan{
		"two-seats":   {Format: schedule.RoundRobin, Bots: 300, Seats: 2},
		"three-seats": {Format: schedule.RoundRobin, Bots: 300, Seats: 3},
		"swiss":       {Format: schedule.Swiss, Bots: 300, Seats: 2},
	} {
		b.Run(name, func(b *testing.B) { benchmarkStandings(b, plan) })
	}
}

func benchmarkStandings(b *testing.B, plan schedule.Plan) {
	measure := func(games int) (wall time.Duration, peak int64) {
		db, start := storetest.Shaped(b, plan, games), time.Now()
		p := testkit.Start(b, nil, "agon", "standings", "--db", db, "--format", "csv")
		// Not the rusage, which would count our own memory before the exec.
		testkit.Eventually(b, "the standings", func() bool {
			peak = max(peak, testkit.PeakMemory(p.Pid()))
			return p.Exited()
		})
		p.Expect(0)
		return time.Since(start), peak
	}
	tenth, _ := measure(100_000)
	million, peak := measure(1_000_000)
	b.ReportMetric(million.Seconds(), "s/million-games")
	b.ReportMetric(float64(peak)/1e6, "MB")
	b.ReportMetric(float64(million)/float64(tenth), "x-tenth")
}
