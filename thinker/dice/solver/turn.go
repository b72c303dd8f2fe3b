// Package solver computes the equilibrium of three-player Dice, and the exact
// chances of any three strategies against each other.
//
// It counts the points that players still need, not those they have, so the
// solution for a small goal is a corner of that for a larger one. A strategy picks,
// at the start of a turn, the total at which to save. The limit on rounds is
// ignored: players who throw at all practically never meet it.
//
// Saving always brings a player nearer the goal, so positions are solved from the
// end of the game backwards. Only doubles lead in a circle: three in a row bring
// back the same position. Each such circle is a small linear system.
package solver

import "agon/game/dice"

// Needs is the points that the mover, the next player and the previous player lack
// at the start of a turn. Each is at least 1.
type Needs [dice.Players]int

// Strategy returns the turn total, at least 1, at which the mover saves. With the
// mover's own need or more, it throws until it wins or loses the turn.
type Strategy func(Needs) int

// HoldAt returns the strategy that saves at the same total whatever the scores.
func HoldAt(points int) Strategy { return func(Needs) int { return points } }

// passed returns the needs as the next player sees them after a lost turn.
func (n Needs) passed() Needs { return Needs{n[1], n[2], n[0]} }

// index numbers the needs up to goal densely. The last one varies fastest, so the
// positions that a turn can lead to are adjacent.
func (n Needs) index(goal int) int { return ((n[0]-1)*goal+n[1]-1)*goal + n[2] - 1 }

// maxGain is the largest throw that is no double.
const maxGain = 2*dice.Faces - 1

// turn is the odds of a turn played to some threshold.
type turn struct {
	reach [maxGain]float64 // of ending on the threshold plus 0, 1, 2...
	bust  float64          // of throwing a double first
}

// turnOdds returns the odds for every threshold up to goal, indexed by it.
func turnOdds(goal int) []turn {
	const each = 1.0 / (dice.Faces * dice.Faces)
	odds := make([]turn, goal+1)
	odds[0].reach[0] = 1
	for threshold := 1; threshold <= goal; threshold++ {
		// One more than the last threshold: those who stopped right on it throw again.
		last, t := odds[threshold-1], &odds[threshold]
		copy(t.reach[:], last.reach[1:])
		t.bust = last.bust
		for fall := range uint8(dice.Faces * dice.Faces) {
			if throw := (dice.Throw{fall/dice.Faces + 1, fall%dice.Faces + 1}); throw.Double() {
				t.bust += last.reach[0] * each
			} else {
				t.reach[throw.Sum()-1] += last.reach[0] * each
			}
		}
	}
	return odds
}

// circle solves value[i] = gain[i] + bust[i]*value[i+1] for three turns in a
// circle, where gain[i] is what turn i yields if it does not end in a double.
func circle(gain, bust [dice.Players]float64) (value [dice.Players]float64) {
	value[0] = (gain[0] + bust[0]*(gain[1]+bust[1]*gain[2])) / (1 - bust[0]*bust[1]*bust[2])
	value[2] = gain[2] + bust[2]*value[0]
	value[1] = gain[1] + bust[1]*value[2]
	return value
}
