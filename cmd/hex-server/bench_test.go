package main

import "testing"

// BenchmarkTwoSecondGames reports the least time that hex-agent has left after
// 11 by 11 games against itself, on clocks of two seconds.
func BenchmarkTwoSecondGames(b *testing.B) {
	const games = 5
	least := 2.0
	for b.Loop() {
		for range games {
			cmd := command(b, "hex-agent", "hex-agent", "-s", "2")
			cmd.Env = append(cmd.Env, "AGON_THINK_TIME=")
			m := run(b, cmd).expect(`.,\d+,(OK|GAME_OVER)`, `.,\d+,(OK|GAME_OVER)`)
			least = min(least, m.black.seconds, m.white.seconds)
		}
	}
	b.ReportMetric(least, "least-s-left")
}
