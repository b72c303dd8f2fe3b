package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

// A cost is what the agon process itself spent on a run, without its children.
type cost struct {
	wall, cpu time.Duration
	peak      int64
}

// ownCost runs a tournament of two games. It reads the CPU time of the exited
// process before reaping it, since wait would add that of its children.
func ownCost(b testing.TB, game string, flags ...string) (c cost) {
	l, start := newLab(b), time.Now()
	cmd := testkit.Command(l.env, "agon", append([]string{"run", game, "a", "b", "--jobs", "1"}, flags...)...)
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	pid, exited := cmd.Process.Pid, make(chan time.Duration)
	go func() {
		for unix.Waitid(unix.P_PID, pid, nil, unix.WEXITED|unix.WNOWAIT, nil) == unix.EINTR {
		}
		exited <- time.Since(start)
	}()
	for samples := time.Tick(20 * time.Millisecond); c.wall == 0; {
		select {
		case c.wall = <-exited:
		case <-samples:
			c.peak = max(c.peak, testkit.PeakMemory(pid))
		}
	}
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	const userTime, tick = 11, 10 * time.Millisecond // its place after the name; the system time follows
	for _, field := range strings.Fields(string(stat[strings.LastIndex(string(stat), ")")+1:]))[userTime:][:2] {
		ticks, _ := strconv.Atoi(field)
		c.cpu += time.Duration(ticks) * tick
	}
	if err := cmd.Wait(); err != nil {
		b.Fatal(err)
	}
	l.expectClean(2, 2)
	return c
}

// A record is held twice while its pieces are joined, and never three times.
func TestALargeRecordCostsLessThanThreeCopies(t *testing.T) {
	t.Parallel()
	const frames, frameSize = 66, 250_000
	peak := func(frames int) int64 {
		l := newLab(t)
		game := l.shellGame("2", fmt.Sprintf(`for i in $(seq %d); do printf '{"frame": {"text": "%%0%dd"}}\n' 0; done
echo '{"end": {"scores": [1, 0]}}'`, frames, frameSize))
		l.script("game/bots/a", "read l")
		l.script("game/bots/b", "read l")
		return ownCost(t, game).peak
	}
	if large, small := peak(frames), peak(1); large-small >= 3*frames*frameSize {
		t.Errorf("Agon held %d MB, and %d MB with one frame", large/1e6, small/1e6)
	}
}

// BenchmarkAsk measures a folder's game whose referee and bots answer at once.
func BenchmarkAsk(b *testing.B) {
	const asks, runs = 100_000, 3
	game := testkit.Dir(b)
	instant := filepath.Join(game, "instant")
	testkit.Start(b, []string{"CGO_ENABLED=0"}, "go", "build", "-buildvcs=false", "-o", instant, "./testdata/instant").Expect(0)
	testkit.File(b, game, "game.toml", fmt.Sprintf(
		"title = 'Instant'\nseats = 2\nreferee = ['./instant', 'referee']\nclock = '10s'\n[settings]\nasks = %d\nframes = false\n", asks))
	os.Mkdir(filepath.Join(game, "bots"), 0o755)
	for _, bot := range []string{"a", "b"} {
		if err := os.Link(instant, filepath.Join(game, "bots", bot)); err != nil {
			b.Fatal(err)
		}
	}

	var bare, ours, long, short []time.Duration
	var peak int64
	for range runs {
		spent, err := time.ParseDuration(strings.TrimSpace(testkit.Start(b, nil, instant, "relay", fmt.Sprint(asks)).Expect(0).Stdout.String()) + "ns")
		if err != nil {
			b.Fatal(err)
		}
		full := ownCost(b, game)
		bare, ours, long = append(bare, spent), append(ours, full.cpu/2), append(long, full.wall)
		peak = max(peak, full.peak)
		short = append(short, ownCost(b, game, "--set", fmt.Sprint("asks=", asks/10)).wall)
	}
	b.ReportMetric(testkit.Median(ours).Seconds()*1e6/asks, "µs/ask")
	b.ReportMetric(testkit.Median(bare).Seconds()*1e6/asks, "relay-µs/ask")
	b.ReportMetric(float64(testkit.Median(ours))/float64(testkit.Median(bare)), "x-relay")
	b.ReportMetric(float64(testkit.Median(long))/float64(testkit.Median(short)), "x-tenth")
	b.ReportMetric(float64(peak)/1e6, "MB")
	b.ReportMetric(float64(ownCost(b, game, "--set", "frames=true").peak)/1e6, "MB-with-frames")
}
