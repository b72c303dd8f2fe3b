package main

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
	"agon/ipc"
)

// A meter is a reading of a running tournament.
type meter struct {
	games int
	// tree is the CPU time of the run and all below it. machine is that of the
	// whole machine, and so has the kernel's clearing up of namespaces too.
	tree, machine time.Duration
}

// sumTicks adds up the chosen fields of a kernel file's first line, after any name in brackets.
func sumTicks(path string, columns ...int) (sum time.Duration) {
	const tick = 10 * time.Millisecond
	data, _ := os.ReadFile(path)
	line, _, _ := strings.Cut(string(data), "\n")
	fields := strings.Fields(line[strings.LastIndexByte(line, ')')+1:])
	for _, column := range columns {
		if ticks := time.Duration(0); column < len(fields) {
			fmt.Sscan(fields[column], &ticks)
			sum += ticks * tick
		}
	}
	return sum
}

func machineCPU() time.Duration { return sumTicks("/proc/stat", 1, 2, 3, 6, 7) }

// meterAt waits until the run has stored so many games.
func meterAt(b *testing.B, run *testkit.Process, db *sql.DB, games int) (m meter) {
	for m.games < games {
		if time.Sleep(100 * time.Millisecond); run.Exited() {
			b.Fatalf("the run ended after %d games: %s", m.games, &run.Stderr)
		}
		db.QueryRow("SELECT max(number) FROM games WHERE tournament = 1").Scan(&m.games)
	}
	for _, pid := range append(ipc.Descendants(run.Pid()), run.Pid()) {
		m.tree += sumTicks(fmt.Sprintf("/proc/%d/stat", pid), 11, 12, 13, 14)
	}
	m.machine = machineCPU()
	return m
}

// BenchmarkSeatCost compares stored games, early and late in one run, with the
// same games under austerity. A deck of like cards plays the same however it is shuffled.
func BenchmarkSeatCost(b *testing.B) {
	const window = 500
	l := newLab(b)
	deck := testkit.File(b, l.dir, "deck", strings.Repeat("B:1:1,0,1,1\n", 90))
	alone := meter{machine: -machineCPU()}
	for range window {
		alone.tree += cpu(testkit.Start(b, nil, "austerity", "7", "1", deck, "shenzi", "shenzi").Expect(0))
	}
	alone.machine += machineCPU()
	perGame := func(d time.Duration, games int) float64 { return d.Seconds() * 1e3 / float64(games) }
	b.ReportMetric(perGame(alone.tree, window), "alone-ms/game")

	run := l.start("run", "austerity", "shenzi", l.alias("twin", "shenzi"), "--deck", deck, "--points", "1", "--rounds", "6000")
	db, err := sql.Open("sqlite", "file:"+filepath.Join(l.dir, "agon.db")+"?mode=ro")
	if err != nil {
		b.Fatal(err)
	}
	defer db.Close()
	for _, first := range []int{100, 10_000} {
		from, to := meterAt(b, run, db, first), meterAt(b, run, db, first+window)
		games := to.games - from.games
		b.ReportMetric((perGame(to.tree-from.tree, games)-perGame(alone.tree, window))/2, fmt.Sprint("ms/seat-at-", first))
		b.ReportMetric((perGame(to.machine-from.machine, games)-perGame(alone.machine, window))/2, fmt.Sprint("machine-ms/seat-at-", first))
	}
}

const usesTheClock = "testdata/bots/slow/uses-the-clock"

// await is Expect for a run that may outlast the tests' patience.
func await(p *testkit.Process) *testkit.Process {
	for !p.Exited() {
		time.Sleep(100 * time.Millisecond)
	}
	return p.Expect(0)
}

// BenchmarkFalseTimeouts plays 2,000 games at 100 ms a move, two at a time,
// between bots that compute for 80 ms. So every time loss is a false one.
func BenchmarkFalseTimeouts(b *testing.B) {
	l := newLab(b)
	await(l.start("run", "austerity", l.copyBot(usesTheClock, "a"), l.copyBot(usesTheClock, "b"),
		"--deck", testkit.File(b, l.dir, "deck", strings.Repeat("B:1:0,0,0,0\n", 20)), "--points", "1",
		"--rounds", "1000", "--clock", "100ms", "--jobs", "2"))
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

// BenchmarkSpinningRival compares the CPU time of a bot that computes for a
// fixed time a move, against an idle rival and against one that spins all game.
func BenchmarkSpinningRival(b *testing.B) {
	against := func(rival func(*lab) string) (seconds float64) {
		l := newLab(b)
		await(l.start("run", "austerity", l.copyBot(usesTheClock, "computes"), rival(l),
			"--deck", testkit.File(b, l.dir, "deck", strings.Repeat("B:1:0,0,0,0\n", 30)), "--points", "20", "--rounds", "2", "--jobs", "1"))
		for _, row := range l.expectClean(4, 2) {
			if row.Bot == "computes" {
				seconds += row.CPU
			}
		}
		return seconds
	}
	idle := against(func(l *lab) string { return l.script("idle", wilds) })
	b.ReportMetric(100*against(func(l *lab) string { return l.bots("broken/spins")[0] })/idle, "%-of-CPU")
}
