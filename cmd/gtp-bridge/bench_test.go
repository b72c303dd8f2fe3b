package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"agon/internal/testkit"
	"agon/thinker/gtp"
)

// reversiFlags give each round its own opening. Neither bot needs a pause.
var reversiFlags = []string{"--opening", "8", "--pace", "0s"}

// AGON_PEER_GRHINO is the path of gtp-rhino.
func BenchmarkMatchGRhino(b *testing.B) {
	engine := testkit.Peer(b, "AGON_PEER_GRHINO")
	peer := botFolder(b, "grhino", testkit.Bin("gtp-bridge"), `./gtp-bridge reversi "$@" -- `+quote(engine)+" -l 4")
	// GRhino searches to a fixed depth, and the long clock lets it.
	flags := append([]string{"--clock", "1m", "--allow", filepath.Dir(engine)}, reversiFlags...)
	match{gtp.Reversi, peer, 50, thinkTime(100 * time.Millisecond), flags, nil}.play(b)
}

// AGON_PEER_MOHEX is the path of build/src/mohex/mohex in Benzene's tree, whose
// share folder it reads.
func BenchmarkMatchMoHex(b *testing.B) {
	engine := testkit.Peer(b, "AGON_PEER_MOHEX")
	peer := botFolder(b, "mohex", testkit.Bin("gtp-bridge"),
		`./gtp-bridge --setup 'param_mohex max_games 1000' hex "$@" -- `+quote(engine)+" --use-logfile=false --quiet")
	tree, found := strings.CutSuffix(engine, "/build/src/mohex/mohex")
	if !found {
		b.Fatal("AGON_PEER_MOHEX must end in /build/src/mohex/mohex")
	}
	flags := []string{"--clock", "10m", "--memory", "4096", "--allow", tree}
	match{gtp.Hex, peer, 30, thinkTime(time.Second), flags, swappedStone}.play(b)
}

// swappedStone leaves White one stone, from the second row on, and Black to move.
// Left to themselves, both bots would repeat games, and MoHex would never swap.
func swappedStone(round int) string { return fmt.Sprintf("%d,%d swap", round%10, 1+round/10) }

// AGON_PEER_NTEST and AGON_PEER_ZEBRA are programs that put the engine behind GTP,
// at an effort that costs as much CPU as ours. They take a position as "set BOARD X".
func BenchmarkMatchNTest(b *testing.B) { playReversiPeer(b, "ntest", "AGON_PEER_NTEST") }
func BenchmarkMatchZebra(b *testing.B) { playReversiPeer(b, "zebra", "AGON_PEER_ZEBRA") }

func playReversiPeer(b *testing.B, name, variable string) {
	engine := testkit.Peer(b, variable)
	peer := botFolder(b, name, testkit.Bin("gtp-bridge"), `./gtp-bridge --set-board 'set {board} {disc}' reversi "$@" -- `+quote(engine))
	flags := append([]string{"--clock", "1m", "--allow", filepath.Dir(engine)}, reversiFlags...)
	match{gtp.Reversi, peer, 100, thinkTime(50 * time.Millisecond), flags, nil}.play(b)
}

// AGON_PEER_HEXHEX is a program that plays the network's favourite move over GTP.
func BenchmarkMatchHexHex(b *testing.B) {
	engine := testkit.Peer(b, "AGON_PEER_HEXHEX")
	peer := botFolder(b, "hexhex", testkit.Bin("gtp-bridge"), `./gtp-bridge hex "$@" -- `+quote(engine))
	flags := []string{"--clock", "10m", "--memory", "4096", "--allow", filepath.Dir(engine)}
	match{gtp.Hex, peer, 30, thinkTime(time.Second), flags, evenStone}.play(b)
}

// evenStone leaves White one of the first stones after which 11×11 is about even,
// and Black to move. They come round again after 30 rounds.
func evenStone(round int) string {
	stones := [15][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}, {0, 6}, {0, 7}, {0, 8}, {0, 9}, {0, 10}, {1, 1}, {2, 1}, {8, 1}, {5, 2}, {6, 2}}
	x, y := stones[round%len(stones)][0], stones[round%len(stones)][1]
	if round/len(stones)%2 == 1 {
		x, y = 10-x, 10-y
	}
	return fmt.Sprintf("%d,%d swap", x, y)
}

// AGON_PEER_BASELINE is a folder with the last release's reversi-client and hex-agent.
func BenchmarkMatchBaselineReversi(b *testing.B) {
	for _, size := range []string{"10", "16"} {
		b.Run(size, func(b *testing.B) {
			think := thinkTime(5 * time.Millisecond)
			flags := append([]string{"--size", size}, reversiFlags...)
			match{gtp.Reversi, rival(b, "baseline"+size, baseline(b, gtp.Reversi), 1, think), 100, think, flags, nil}.play(b)
		})
	}
}

func BenchmarkMatchBaselineHex(b *testing.B) {
	think := thinkTime(50 * time.Millisecond)
	match{gtp.Hex, rival(b, "baseline", baseline(b, gtp.Hex), 1, think), 100, think, nil, evenStone}.play(b)
}

// BenchmarkMatchTwoThreadsHex gives the peer the second thread, so its points are the figure.
func BenchmarkMatchTwoThreadsHex(b *testing.B) {
	think := thinkTime(200 * time.Millisecond)
	flags := []string{"--cores", "all"}
	match{gtp.Hex, rival(b, "two-threads", testkit.Bin(houseBots[gtp.Hex]), 2, think), 100, think, flags, evenStone}.play(b)
}

func baseline(b *testing.B, game gtp.Game) string {
	return filepath.Join(testkit.Peer(b, "AGON_PEER_BASELINE"), houseBots[game])
}

// rival makes a bot of one of our own programs.
func rival(b *testing.B, name, program string, threads int, think time.Duration) string {
	return botFolder(b, name, program, fmt.Sprintf(`env AGON_THREADS=%d AGON_THINK_TIME=%v ./%s "$@"`, threads, think, filepath.Base(program)))
}
