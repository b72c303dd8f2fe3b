package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
	"agon/league/store/storetest"
)

// cpu is the CPU time of a process that has exited, and of all that it waited for.
func cpu(p *testkit.Process) time.Duration {
	return p.Cmd.ProcessState.UserTime() + p.Cmd.ProcessState.SystemTime()
}

// BenchmarkSeatCost compares stored games with the same games under austerity.
// A deck of like cards plays the same however it is shuffled.
func BenchmarkSeatCost(b *testing.B) {
	const games = 100
	l := newLab(b)
	deck := testkit.File(b, l.dir, "deck", strings.Repeat("B:1:1,0,1,1\n", 90))
	var alone time.Duration
	for range games {
		alone += cpu(testkit.Start(b, nil, "austerity", "7", "15", deck, "shenzi", "shenzi").Expect(0))
	}
	stored := cpu(l.start("run", "austerity", "shenzi", l.alias("twin", "shenzi"), "--deck", deck, "--rounds", fmt.Sprint(games/2)).Expect(0))
	l.expectClean(games, 2)
	b.ReportMetric(alone.Seconds()*1e3/games, "alone-ms/game")
	b.ReportMetric((stored-alone).Seconds()*1e3/games/2, "added-ms/seat")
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

// BenchmarkFalseTimeouts plays 2,000 games at 100 ms a move, two at a time,
// between bots that answer at once. So every time loss is a false one.
func BenchmarkFalseTimeouts(b *testing.B) {
	l := newLab(b)
	l.agon("run", "austerity", "shenzi", "banzai", "--rounds", "1000", "--clock", "100ms", "--jobs", "2")
	rows, faults := l.seats(), 0
	for _, row := range rows {
		if row.Fault != "" {
			faults++
			b.Log(row.Game, row.Fault)
		}
	}
	b.ReportMetric(float64(len(rows)/2), "games")
	b.ReportMetric(float64(faults), "faults")
}

// BenchmarkStandings ranks 300 bots.
func BenchmarkStandings(b *testing.B) {
	measure := func(games int) (wall time.Duration, peak int64) {
		db, start := storetest.Large(b, 300, games), time.Now()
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
