package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
)

// hangTime is when the peer's hub is given up on if it has not exited. It
// sometimes hangs at exit, and such runs are not counted against it.
const hangTime = 1900 * time.Millisecond

// runGame plays shenzis from dir under its hub, and returns the wall time and
// the resident size of the largest process.
func runGame(dir string, players int, patience time.Duration) (wall time.Duration, rss int64, err error) {
	args := append([]string{"7", "15", cards}, slices.Repeat([]string{filepath.Join(dir, "shenzi")}, players)...)
	hub := exec.Command(filepath.Join(dir, "austerity"), args...)
	hub.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	start := time.Now()
	if err := hub.Start(); err != nil {
		return 0, 0, err
	}
	defer time.AfterFunc(patience, func() { syscall.Kill(-hub.Process.Pid, syscall.SIGKILL) }).Stop()
	err = hub.Wait()
	return time.Since(start), hub.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10, err
}

// BenchmarkGame times whole games, alternating with as many empty Go processes,
// and with the hub and players in the folder AGON_PEER_AUSTERITY if that is set.
func BenchmarkGame(b *testing.B) {
	floor := filepath.Join(b.TempDir(), "floor")
	testkit.Start(b, []string{"CGO_ENABLED=0"}, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", floor, "./testdata/floor").Expect(0)
	for _, size := range []struct{ players, runs int }{{2, 101}, {26, 21}} {
		b.Run(fmt.Sprintf("players=%d", size.players), func(b *testing.B) {
			var ours, empty, theirs []time.Duration
			var largest int64
			for range size.runs {
				wall, rss, err := runGame(testkit.Bin(""), size.players, testkit.Patience)
				if err != nil {
					b.Fatal(err)
				}
				ours, largest = append(ours, wall), max(largest, rss)
				start := time.Now()
				if err := exec.Command(floor, slices.Repeat([]string{"connector"}, size.players)...).Run(); err != nil {
					b.Fatal(err)
				}
				empty = append(empty, time.Since(start))
				if peer := os.Getenv("AGON_PEER_AUSTERITY"); peer != "" {
					if wall, _, err := runGame(peer, size.players, hangTime); err == nil {
						theirs = append(theirs, wall)
					}
				}
			}
			b.ReportMetric(testkit.Median(ours).Seconds()*1e3, "ms/game")
			b.ReportMetric(float64(largest)/1e6, "MB-resident")
			b.ReportMetric(testkit.Median(empty).Seconds()*1e3, "floor-ms")
			b.ReportMetric(float64(testkit.Median(ours))/float64(testkit.Median(empty)), "x-floor")
			if len(theirs) > 0 {
				b.ReportMetric(testkit.Median(theirs).Seconds()*1e3, "peer-ms/game")
				b.ReportMetric(float64(testkit.Median(ours))/float64(testkit.Median(theirs)), "x-peer")
			}
		})
	}
}

// TestPeer swaps hubs and players with the peer. Its shenzi follows the spec,
// so every mixture must play the same game.
func TestPeer(t *testing.T) {
	peer := testkit.Peer(t, "AGON_PEER_AUSTERITY")
	play := func(hubDir, playerDir string, names ...string) string {
		args := []string{"7", "15", cards}
		for _, name := range names {
			args = append(args, filepath.Join(playerDir, name))
		}
		hub := testkit.Start(t, nil, filepath.Join(hubDir, "austerity"), args...)
		return hub.Await(&hub.Stdout, `(?s).*Winner\(s\) .*\n`)[0]
	}
	ours := testkit.Bin("")
	if play(ours, ours, "shenzi", "banzai", "ed") != play(peer, ours, "shenzi", "banzai", "ed") {
		t.Error("our players play another game under the peer's hub")
	}
	if play(ours, peer, "shenzi", "shenzi") != play(ours, ours, "shenzi", "shenzi") {
		t.Error("the peer's shenzi plays another game under our hub")
	}
	play(ours, peer, "shenzi", "banzai", "ed")
}
