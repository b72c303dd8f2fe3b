package csrobots

import "testing"

// BenchmarkTurnsAlone compares the turns that the strategies need to deliver
// 300 packages on each of five 120×120 maps.
func BenchmarkTurnsAlone(b *testing.B) {
	const maps = 5
	var smartTurns, dumbTurns, worst float64
	for seed := range uint64(maps) {
		s := generate(b, depot(seed))
		smart, dumb := float64(turnsToDeliverAll(b, s, newSmart)), float64(turnsToDeliverAll(b, s, newDumb))
		smartTurns, dumbTurns, worst = smartTurns+smart, dumbTurns+dumb, max(worst, smart/dumb)
	}
	b.ReportMetric(smartTurns/maps, "smart-turns")
	b.ReportMetric(dumbTurns/maps, "dumb-turns")
	b.ReportMetric(worst, "worst-smart/dumb")
}

// BenchmarkHeadToHead plays smart against dumb on the tournaments' default maps.
func BenchmarkHeadToHead(b *testing.B) {
	wins, games := smartWins(b, 200)
	b.ReportMetric(float64(games), "games")
	b.ReportMetric(100*float64(wins)/float64(games), "%smart-wins")
}
