package sprt

import (
	"math"

	"agon/hub"
	"agon/league/schedule"
)

// A Deal sums up the new bot's games on one deal, against copies of the old.
//
// As in package rating, a game is a series of contests, one for each place,
// among the bots that have no better one. So a difference in Elo means here
// what it means in the standings. With two seats a game is one contest.
type Deal struct {
	wins     float64                  // a shared place counts in part
	contests [schedule.MaxSeats]uint8 // by the number of rivals in each
}

// Add counts a game in which the new bot had the given seat.
func (d *Deal) Add(result hub.Result, seat int) {
	for rival := range result.Seats {
		behind, level := standing(result, rival)
		contestants := behind + level
		switch {
		case result.Seats[rival].Fault != nil, result.Beats(seat, rival), !firstOfPlace(result, rival):
		case behind == 0 && contestants < len(result.Seats): // those who tie for last have only lost
		default:
			d.contests[contestants-1]++
			if !result.Beats(rival, seat) {
				d.wins += 1 / float64(level)
			}
		}
	}
}

// standing counts the seats behind one, and those level with it, itself included.
func standing(result hub.Result, seat int) (behind, level int) {
	for other := range result.Seats {
		if result.Beats(seat, other) {
			behind++
		} else if !result.Beats(other, seat) {
			level++
		}
	}
	return behind, level
}

// firstOfPlace reports whether no earlier seat shares this one's place.
func firstOfPlace(result hub.Result, seat int) bool {
	for other := range seat {
		if !result.Beats(seat, other) && !result.Beats(other, seat) {
			return false
		}
	}
	return true
}

// surplus is how many more contests the new bot won than a bot of that weight
// would be expected to, where the old one has a weight of 1.
func (d Deal) surplus(weight float64) float64 {
	surplus := d.wins
	for rivals, contests := range d.contests {
		if contests > 0 {
			surplus -= float64(contests) * weight / (weight + float64(rivals))
		}
	}
	return surplus
}

func weightOf(elo float64) float64 { return math.Exp(elo * math.Ln10 / 400) }
