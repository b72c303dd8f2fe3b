package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"agon/internal/testkit"
)

// peer returns a path in a built checkout of github.com/mblenczewski/hex, which
// any user may read.
func peer(t testing.TB, path string) string {
	return filepath.Join(testkit.Peer(t, "AGON_PEER_HEX"), path)
}

func exampleAgent(t testing.TB, language string) string {
	return peer(t, "agents/example_"+language+"_agent/run.sh")
}

// inEitherSeat plays hex-agent against a rival as each colour, and expects a win
// on the board.
func inEitherSeat(ours, rival string, play func(black, white string) *match) {
	const won, lost = `1,\d+,OK`, `0,\d+,GAME_OVER`
	play(ours, rival).expect(won, lost)
	play(rival, ours).expect(lost, won)
}

func TestPeerAgentsOnOurServer(t *testing.T) {
	for _, language := range []string{"c", "cpp", "python3", "java"} {
		t.Run(language, func(t *testing.T) {
			inEitherSeat("hex-agent", exampleAgent(t, language), func(black, white string) *match {
				return run(t, command(t, black, white, ownUsers(t, "-t", "16")...))
			})
		})
	}
}

func TestOurAgentOnThePeerServer(t *testing.T) {
	inEitherSeat(testkit.Bin("hex-agent"), exampleAgent(t, "c"), func(black, white string) *match {
		m := run(t, testkit.Command(nil, peer(t, "hex-server"), ownUsers(t, "-a", black, "-b", white, "-t", "16", "-s", "2")...))
		os.Remove(m.black.logFile)
		os.Remove(m.white.logFile)
		return m
	})
}

// BenchmarkAgainstPeerRandomAgent plays 100 games of 11 by 11 at 5 ms a move.
func BenchmarkAgainstPeerRandomAgent(b *testing.B) {
	const pairs = 50
	rival, wins := exampleAgent(b, "c"), 0
	for b.Loop() {
		for range pairs {
			asBlack, asWhite := run(b, command(b, "hex-agent", rival)), run(b, command(b, rival, "hex-agent"))
			for _, loser := range []seat{asBlack.white, asWhite.black} {
				if strings.HasSuffix(loser.verdict, "GAME_OVER") {
					wins++
				}
			}
		}
	}
	b.ReportMetric(float64(wins)/float64(b.N), "wins/100games")
}
