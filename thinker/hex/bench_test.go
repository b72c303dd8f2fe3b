package hex

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/game/hex"
	"agon/internal/testkit"
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
)

const benchSize = 11

// benchLines are the positions searched: two openings and a middle game.
var benchLines = [][]hex.Move{
	{hex.Place(1, 1)},
	{hex.Place(5, 0), hex.Place(5, 5), hex.Place(6, 3), hex.Place(7, 3)},
	{
		hex.Place(2, 5), hex.Place(5, 5), hex.Place(6, 3), hex.Place(4, 4), hex.Place(5, 2), hex.Place(3, 2),
		hex.Place(4, 7), hex.Place(6, 6), hex.Place(5, 8), hex.Place(8, 7), hex.Place(3, 3), hex.Place(4, 2),
	},
}

// simulationRate returns the simulations a second of the whole search, proofs
// included, over a second on each position.
func simulationRate(b *testing.B, threads int) float64 {
	e := newEngine(mcts.Options{Size: benchSize, Threads: threads, Memory: maxTreeMiB * mib, Seed: 1})
	games, began := 0, time.Now()
	for _, line := range benchLines {
		root, deadline := board.New(after(b, emptyBoard(b, benchSize), line...)), time.Now().Add(time.Second)
		e.tree.SetRoot(root)
		for time.Now().Before(deadline) {
			e.searchRound(e.searcher, root, deadline)
		}
		games += e.tree.Standing().Games
	}
	return float64(games) / time.Since(began).Seconds()
}

func BenchmarkSimulations(b *testing.B) {
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprintf("threads=%d", threads), func(b *testing.B) {
			var rate float64
			for b.Loop() {
				rate = simulationRate(b, threads)
			}
			b.ReportMetric(rate, "simulations/s")
		})
	}
}

var mohexReport = regexp.MustCompile(`(?s)GamesPlayed +(\d+).*?Games/s +([\d.]+)`)

// mohexRate returns the rate that MoHex itself reports for the same searches. Its
// Black joins the top to the bottom, so the positions are transposed.
func mohexRate(b *testing.B, path string) float64 {
	script := fmt.Sprintf("boardsize %d\nparam_mohex num_threads 1\nparam_mohex max_time 1\n", benchSize) +
		"param_mohex perform_pre_search 0\nparam_mohex extend_unstable_search 0\nparam_mohex reuse_subtree 0\n"
	for _, line := range benchLines {
		script += "clear_board\n"
		for i, move := range line {
			script += fmt.Sprintf("play %c %c%d\n", "bw"[i%2], 'a'+move.Cell.Y, move.Cell.X+1)
		}
		script += fmt.Sprintf("genmove %c\n", "bw"[len(line)%2])
	}
	cmd := exec.CommandContext(b.Context(), path, "--use-logfile=false")
	cmd.Dir, cmd.Stdin = b.TempDir(), strings.NewReader(script+"quit\n")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	output, err := cmd.CombinedOutput()
	reports := mohexReport.FindAllStringSubmatch(string(output), -1)
	if err != nil || len(reports) != len(benchLines) {
		b.Fatalf("MoHex reported %d searches (%v):\n%s", len(reports), err, output)
	}
	var games, seconds float64
	for _, report := range reports {
		played, _ := strconv.ParseFloat(report[1], 64)
		rate, _ := strconv.ParseFloat(report[2], 64)
		games, seconds = games+played, seconds+played/rate
	}
	return games / seconds
}

// BenchmarkSimulationsBesideMoHex measures ours before and after MoHex, on one
// thread each, so that a change of load shows in the range.
func BenchmarkSimulationsBesideMoHex(b *testing.B) {
	path := testkit.Peer(b, "AGON_PEER_MOHEX")
	var before, theirs, later float64
	for b.Loop() {
		before, theirs, later = simulationRate(b, 1), mohexRate(b, path), simulationRate(b, 1)
	}
	b.ReportMetric((before+later)/2, "simulations/s")
	b.ReportMetric(theirs, "mohex-simulations/s")
	b.ReportMetric((before+later)/2/theirs, "times-mohex")
	b.ReportMetric(min(before, later)/theirs, "times-mohex-min")
	b.ReportMetric(max(before, later)/theirs, "times-mohex-max")
}
