package queue_test

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/shirou/gopsutil/v3/process"

	"agon/hub"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/queue"
	"agon/league/schedule"
	"agon/league/store"
)

// typical is the size of a long game with talkative bots.
var typical = hub.Result{
	Seats:  []hub.SeatResult{{Log: bytes.Repeat([]byte("thinking\n"), 450)}, {Log: bytes.Repeat([]byte("thinking\n"), 450), Place: 1}},
	Record: bytes.Repeat([]byte("1"), 4000),
}

// cpu returns the milliseconds that a process has used itself.
func cpu(b *testing.B, pid int) float64 {
	times, err := (&process.Process{Pid: int32(pid)}).Times()
	if err != nil {
		b.Fatal(err)
	}
	return 1000 * (times.User + times.System)
}

// BenchmarkQueueCost plays games that take no time, one at a time, so that all
// the CPU of the run, the broker and the worker is the queue's.
func BenchmarkQueueCost(b *testing.B) {
	const games, maxCost = 2000, 10
	for b.Loop() {
		l := newLab(b, embedded)
		l.simulate(1, l.cache(), func(context.Context, arena.Job) (hub.Result, error) { return typical, nil })
		venue, job := l.venue([]byte("bot"), ignore)
		ends, broker := -cpu(b, syscall.Getpid()), -cpu(b, l.broker.Pid())
		for job.Number = range games {
			if _, err := venue.Play(b.Context(), job); err != nil {
				b.Fatal(err)
			}
		}
		ends, broker = (ends+cpu(b, syscall.Getpid()))/games, (broker+cpu(b, l.broker.Pid()))/games
		b.ReportMetric(ends+broker, "cpu-ms/game")
		b.ReportMetric(broker, "broker-cpu-ms/game")
		if ends+broker > maxCost {
			b.Errorf("the queue adds %.1f ms to a game", ends+broker)
		}
	}
}

// BenchmarkWorkers runs a stored tournament on workers whose games only take
// time. The target is for 50. Games of no length show the most that one
// coordinator can store, and so how many workers it can feed.
func BenchmarkWorkers(b *testing.B) {
	const minBusy = 90
	for _, c := range []struct {
		workers, games int
		length         time.Duration
	}{{50, 1000, time.Second}, {500, 2000, 5 * time.Second}, {50, 3000, 0}} {
		b.Run(fmt.Sprintf("%dx%v", c.workers, c.length), func(b *testing.B) {
			for b.Loop() {
				busy, elapsed := feed(b, c.workers, c.games, c.length)
				b.ReportMetric(float64(c.games)/elapsed.Seconds(), "games/s")
				if c.length == 0 {
					continue
				}
				percent := 100 * busy.Seconds() / elapsed.Seconds() / float64(c.workers)
				if b.ReportMetric(percent, "%busy"); c.workers == 50 && percent < minBusy {
					b.Errorf("the workers were %.0f%% busy", percent)
				}
			}
		})
	}
}

// feed returns the time that all workers spent in games, and the run's own.
func feed(b *testing.B, workers, games int, length time.Duration) (busy, elapsed time.Duration) {
	l := newLab(b, embedded)
	present := make(chan struct{})
	allPresent := sync.OnceFunc(func() { close(present) })
	venue, job := l.venue([]byte("bot"), func(note string) {
		if strings.HasPrefix(note, fmt.Sprint(workers, " workers")) {
			allPresent()
		}
	})
	var playing atomic.Int64
	for range workers {
		l.simulate(1, l.cache(), func(context.Context, arena.Job) (hub.Result, error) {
			time.Sleep(length)
			playing.Add(int64(length))
			return typical, nil
		})
	}
	db, err := store.Create(filepath.Join(l.dir, "agon.db"))
	if err != nil {
		b.Fatal(err)
	}
	defer db.Close()
	game, _ := catalog.Find(catalog.Hex)
	run, err := league.Begin(db, league.Request{Name: "bench", Game: game, Format: schedule.RoundRobin, Bots: job.Bots, Rounds: games / 2})
	if err != nil {
		b.Fatal(err)
	}
	defer run.Close()
	<-present
	start := time.Now()
	if err := run.Play(b.Context(), league.Runner{Venue: venue, Jobs: queue.MaxJobs, Note: ignore}, func() {}); err != nil {
		b.Fatal(err)
	}
	return time.Duration(playing.Load()), time.Since(start)
}

// BenchmarkLostWorker times a tournament's end from the death of the worker
// that had one of its games.
func BenchmarkLostWorker(b *testing.B) {
	const limit = 15 * time.Second
	for b.Loop() {
		l := newLab(b, embedded)
		victim, run := l.worker(), l.run()
		l.awaitGame(victim)
		victim.Signal(syscall.SIGKILL)
		start := time.Now()
		l.worker()
		l.expectEveryGameOnce(run)
		if b.ReportMetric(time.Since(start).Seconds(), "s-to-replay"); time.Since(start) > limit {
			b.Errorf("its game took %v to be played again", time.Since(start))
		}
	}
}
