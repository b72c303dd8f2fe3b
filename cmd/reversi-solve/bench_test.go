package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/internal/testkit"
)

// timed runs a command to its end, and returns its output and the seconds that it took.
func timed(b *testing.B, cmd *exec.Cmd) (string, float64) {
	start := time.Now()
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%v: %v", cmd, err)
	}
	return string(out), time.Since(start).Seconds()
}

// spread reports the median of some samples, and their range.
func spread(b *testing.B, samples []float64, unit string) {
	b.ReportMetric(testkit.Median(samples), unit)
	b.ReportMetric(slices.Min(samples), unit+"-min")
	b.ReportMetric(slices.Max(samples), unit+"-max")
}

// solution matches a move and its score in a file's notes, where the best comes first.
var solution = regexp.MustCompile(`([A-H][1-8]):([-+]\d+)`)

// checkAnswers fails unless each line of out has the best score, and a move
// that reaches it, by the notes in the file.
func checkAnswers(b *testing.B, file, out string) {
	data, err := os.ReadFile(file)
	if err != nil {
		b.Fatal(err)
	}
	positions, answers := slices.Collect(strings.Lines(strings.TrimSpace(string(data)))), slices.Collect(strings.Lines(out))
	if len(answers) != len(positions) {
		b.Fatalf("%d answers for %d positions", len(answers), len(positions))
	}
	for i, position := range positions {
		best, answer := solution.FindStringSubmatch(position), strings.Fields(answers[i])
		if best == nil || answer[1] != best[2] || !strings.Contains(position, answer[0]+":"+answer[1]+";") {
			b.Errorf("the answer to %s is %s", position, answers[i])
		}
	}
}

// BenchmarkSolve solves the file in AGON_PEER_FFO on one thread and on two.
func BenchmarkSolve(b *testing.B) {
	const rounds = 3
	file, err := filepath.Abs(testkit.Peer(b, "AGON_PEER_FFO"))
	if err != nil {
		b.Fatal(err)
	}
	var peakKiB int64
	ours := func(threads string) float64 {
		cmd := testkit.Command(nil, "reversi-solve", "-t", threads, file)
		out, seconds := timed(b, cmd)
		checkAnswers(b, file, out)
		peakKiB = max(peakKiB, cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
		return seconds
	}
	var one, two, gain []float64
	for round := range rounds {
		one, two = append(one, ours("1")), append(two, ours("2"))
		gain = append(gain, one[round]/two[round])
	}
	spread(b, one, "s/1-thread")
	spread(b, two, "s/2-threads")
	spread(b, gain, "speed-up")
	b.ReportMetric(float64(peakKiB)/1024, "peak-MiB")
}

// BenchmarkSolveBesideZebra gives the CPU time for the file in AGON_PEER_FFO, on one
// thread with AVX2, before and after the scrzebra in AGON_PEER_SCRZEBRA.
func BenchmarkSolveBesideZebra(b *testing.B) {
	file, zebra := testkit.Peer(b, "AGON_PEER_FFO"), testkit.Peer(b, "AGON_PEER_SCRZEBRA")
	used := func(cmd *exec.Cmd) (string, float64) {
		out, _ := timed(b, cmd)
		return out, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	ours := func() float64 {
		out, seconds := used(testkit.Command([]string{"GODEBUG=" + testkit.WithoutAVX512}, "reversi-solve", "-t", "1", file))
		checkAnswers(b, file, out)
		return seconds
	}
	before, dir := ours(), b.TempDir()
	data, _ := os.ReadFile(file) // checkAnswers has read it
	script := testkit.File(b, dir, "script", regexp.MustCompile(`;.*`).ReplaceAllString(strings.TrimSpace(string(data)), "")+"\n")
	peer := exec.Command(zebra, "-n", "1", "-h", "23", "-b", "0", "-e", "0", "-script", script, filepath.Join(dir, "results"))
	peer.Dir = filepath.Dir(zebra) // where its weights are
	_, theirs := used(peer)
	later := ours()
	b.ReportMetric((before+later)/2, "cpu-s")
	b.ReportMetric(theirs, "zebra-cpu-s")
	b.ReportMetric((before+later)/2/theirs, "x-zebra")
	b.ReportMetric(max(before, later)/theirs, "x-zebra-max")
}

// BenchmarkStartUp times a whole run on a trivial position, which includes
// getting the weights and the table ready.
func BenchmarkStartUp(b *testing.B) {
	const runs = 51
	file := testkit.File(b, b.TempDir(), "trivial.obf", trivial)
	var milliseconds []float64
	for range runs {
		_, seconds := timed(b, testkit.Command(nil, "reversi-solve", file))
		milliseconds = append(milliseconds, 1000*seconds)
	}
	spread(b, milliseconds, "ms/start")
}
