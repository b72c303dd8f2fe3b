package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"agon/internal/testkit"
)

func zipOf(files map[string]string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, contents := range files {
		f, _ := w.Create(name)
		f.Write([]byte(contents))
	}
	w.Close()
	return data.String()
}

// smallProject is a submission of one C file and a Makefile.
func smallProject(n int) map[string]string {
	return map[string]string{"project/Makefile": "bot: bot.c\n\tcc -O2 -o bot bot.c\n", "project/bot.c": fmt.Sprintf("int team = %d;\n%s", n, cWilds)}
}

// timeCollect collects a Moodle download of small projects, and then again.
func timeCollect(b *testing.B, teams int) (first, second time.Duration) {
	l, download := newLab(b), map[string]string{}
	for n := range teams {
		download[fmt.Sprintf("Participant_%d_assignsubmission_file_/project.zip", n)] = zipOf(smallProject(n))
	}
	source := testkit.File(b, l.dir, "download.zip", zipOf(download))
	measure := func(unchanged int) time.Duration {
		cmd, start := exec.Command("agon", "collect", "austerity", source, "--into", l.team("")), time.Now()
		output, err := cmd.CombinedOutput()
		if err != nil || !strings.Contains(string(output), fmt.Sprintf("%d ready, 0 failed, %d unchanged", teams, unchanged)) {
			b.Fatalf("%v: %s", err, output[max(0, len(output)-2000):])
		}
		return time.Since(start)
	}
	return measure(0), measure(teams)
}

// timeMake runs make in each of the same projects, one on each core.
func timeMake(b *testing.B, teams int) time.Duration {
	dir := testkit.Dir(b)
	for n := range teams {
		for name, contents := range smallProject(n) {
			testkit.File(b, dir, filepath.Join(fmt.Sprint(n), name), contents)
		}
	}
	var builds errgroup.Group
	builds.SetLimit(runtime.GOMAXPROCS(0))
	start := time.Now()
	for n := range teams {
		builds.Go(exec.Command("make", "-C", filepath.Join(dir, fmt.Sprint(n), "project")).Run)
	}
	if err := builds.Wait(); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

// BenchmarkCollectCost compares collecting 300 submissions with their bare builds.
func BenchmarkCollectCost(b *testing.B) {
	testkit.Need(b, "make")
	var bare, first, second []time.Duration
	for range 3 {
		f, s := timeCollect(b, 300)
		bare, first, second = append(bare, timeMake(b, 300)), append(first, f), append(second, s)
	}
	b.ReportMetric(testkit.Median(bare).Seconds(), "bare-s")
	b.ReportMetric(testkit.Median(first).Seconds(), "collect-s")
	b.ReportMetric(testkit.Median(first).Seconds()/testkit.Median(bare).Seconds(), "x-bare")
	b.ReportMetric(testkit.Median(second).Seconds(), "again-s")
}

// BenchmarkCollectGrowth compares 3,000 submissions with 300.
func BenchmarkCollectGrowth(b *testing.B) {
	testkit.Need(b, "make")
	before, _ := timeCollect(b, 300)
	large, again := timeCollect(b, 3000)
	after, _ := timeCollect(b, 300)
	b.ReportMetric(large.Seconds(), "collect-s")
	b.ReportMetric(again.Seconds(), "again-s")
	b.ReportMetric(2*large.Seconds()/(before+after).Seconds(), "x-300")
}
