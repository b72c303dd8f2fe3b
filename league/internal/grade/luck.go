package grade

import "math"

// z is the normal quantile of a 95% interval.
const z = 1.96

// judgeLuck returns a Mark's Luck and Settle.
func judgeLuck(parts []Part, tolerance float64) (luck float64, settle int) {
	luck = swing(parts, 0)
	if luck <= tolerance {
		return luck, 0
	}
	if swing(parts, MaxRounds) > tolerance {
		return luck, Never
	}
	// More rounds never widen an interval. Fewer than a line has would be refused.
	low, high := 1, MaxRounds
	for _, p := range parts {
		low = max(low, p.Rounds)
	}
	for low < high {
		if middle := (low + high) / 2; swing(parts, middle) <= tolerance {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return luck, low
}

// swing returns how far the sum of the parts could move, up or down, after so
// many rounds against each opponent, or with 0 after those that were played.
// Lines with one opponent move together, and different opponents independently.
func swing(parts []Part, rounds int) float64 {
	type moves struct{ down, up float64 }
	var opponents []moves
	index := map[string]int{}
	for _, p := range parts {
		if _, seen := index[p.Opponent]; !seen {
			index[p.Opponent], opponents = len(opponents), append(opponents, moves{})
		}
		low, high := p.record.interval(rounds)
		mark, m := p.markAt(p.Total.Share()), &opponents[index[p.Opponent]]
		m.down += mark - p.markAt(low)
		m.up += p.markAt(high) - mark
	}
	var all moves
	for _, m := range opponents {
		all = moves{math.Hypot(all.down, m.down), math.Hypot(all.up, m.up)}
	}
	return max(all.down, all.up)
}

// interval returns Wilson's 95% interval for the share, as it would be after so
// many rounds, or with 0 as it is. A bot that had a fault in every game is
// broken rather than unlucky, and its interval is a point. So is that of a
// pairing whose every round repeated the first, since no deal changes it.
func (r Record) interval(rounds int) (low, high float64) {
	total := r.total()
	share := total.Share()
	if total.Faults == total.Games || len(r) > 1 && total.Repeats >= total.Games-r[0].Games {
		return share, share
	}
	games := float64(total.Games) / r.designEffect()
	if rounds != 0 {
		games *= float64(rounds) / float64(len(r))
	}
	centre := (share + z*z/(2*games)) / (1 + z*z/games)
	half := z * math.Sqrt(share*(1-share)/games+z*z/(4*games*games)) / (1 + z*z/games)
	return min(share, centre-half), max(share, centre+half)
}

// designEffect is how many games tell as much as one independent game. It is
// above 1 where a round's games, which share a deal, tend to go the same way.
func (r Record) designEffect() float64 {
	total := r.total()
	share := total.Share()
	independent := float64(total.Games) * share * (1 - share)
	if independent == 0 {
		return 1
	}
	var observed float64
	for _, round := range r {
		excess := round.Points - share*float64(round.Games)
		observed += excess * excess
	}
	return max(1, observed/independent)
}
