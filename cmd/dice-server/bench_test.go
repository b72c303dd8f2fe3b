package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"agon/game/dice"
	"agon/internal/testkit"
)

// BenchmarkTables plays the same games with few and with many tables open at once,
// under the real two-second limit. CPU and memory are the server's alone.
func BenchmarkTables(b *testing.B) {
	const games, maxMemory = 2000, 150e6
	for _, tables := range []int{100, 1000} {
		b.Run(fmt.Sprint(tables), func(b *testing.B) {
			for b.Loop() {
				s := startServer(b)
				idle := s.descriptors()
				for range games / tables {
					s.playAtOnce(tables, idle)
				}
				peak := testkit.PeakMemory(s.Pid())
				s.Signal(syscall.SIGTERM)
				usage, log := s.Expect(0).Cmd.ProcessState, s.Stderr.String()
				if finished := strings.Count(log, "game over"); finished != games || peak > maxMemory {
					b.Errorf("%d of %d games finished, in %d bytes", finished, games, peak)
				}
				b.ReportMetric((usage.UserTime()+usage.SystemTime()).Seconds()*1000/games, "cpu-ms/game")
				b.ReportMetric(float64(peak)/1e6, "peak-MB")
				b.ReportMetric(float64(strings.Count(log, "timed out")), "time-outs")
			}
		})
	}
}

// playAtOnce plays that many games. Until everybody is connected, players take a
// second over each move, which keeps the first tables open and nobody late.
func (s server) playAtOnce(tables, idleDescriptors int) {
	var players sync.WaitGroup
	connected := make(chan struct{})
	for range tables * dice.Players {
		s.join(&players, "load", func() {
			select {
			case <-connected:
			case <-time.After(time.Second):
			}
		})
	}
	testkit.Eventually(s.t, "the server to hold every connection", func() bool {
		return s.descriptors() >= idleDescriptors+tables*dice.Players
	})
	close(connected)
	players.Wait()
}

func (s server) descriptors() int {
	open, _ := os.ReadDir(fmt.Sprintf("/proc/%d/fd", s.Pid()))
	return len(open)
}
