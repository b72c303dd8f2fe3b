package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
	"agon/thinker/hex/internal/puct"
)

// A search of a few dozen simulations is too short for its visits to be worth
// learning. So the root draws some moves by their priors and halves them round by
// round, and the lesson is the priors tilted towards the values that it found
// (Danihelka and others, "Policy improvement by planning with Gumbel", 2022).
const (
	drawnMoves, halvings = 8, 3
	// The best and the worst value differ by tilt in the logits, if they differ by leastRange.
	tilt, leastRange = 7, 0.3
	// leastShare is the smallest chance that a lesson keeps.
	leastShare = 0.001
)

// think searches the tree's root, and returns the move to play and what there is to learn.
func think(tree *puct.Tree, simulations int, random *rand.Rand) (board.Point, lesson) {
	choices, _ := tree.Choices()
	noise := map[board.Point]float64{}
	for _, c := range choices {
		noise[c.Point] = -math.Log(random.ExpFloat64())
	}
	drawn := favourites(tree, noise, drawnMoves)
	for round := range halvings {
		for i := range simulations / halvings {
			if outcome, _, _ := tree.Outcome(); outcome == proof.Unknown {
				tree.Explore(drawn[i%len(drawn)])
			}
		}
		switch outcome, move, _ := tree.Outcome(); outcome {
		case proof.Won:
			return move, lesson{Value: 1, Policy: []share{{move, 1}}}
		case proof.Lost:
			return move, lesson{Value: -1}
		}
		for p := range noise {
			if !slices.Contains(drawn, p) {
				noise[p] -= 1e3
			}
		}
		drawn = favourites(tree, noise, drawnMoves>>(round+1))
	}
	return drawn[0], lessonOf(tree)
}

// favourites returns the moves whose improved logits are highest with the noise, up to a number.
func favourites(tree *puct.Tree, noise map[board.Point]float64, most int) (points []board.Point) {
	moves := improve(tree)
	for i := range moves {
		moves[i].logit += noise[moves[i].Point]
	}
	slices.SortFunc(moves, func(a, b improved) int { return cmp.Compare(b.logit, a.logit) })
	for _, m := range moves[:min(most, len(moves))] {
		points = append(points, m.Point)
	}
	return points
}

type improved struct {
	puct.Choice
	logit float64
}

// improve tilts each prior by the move's value. An untried move gets the root's.
func improve(tree *puct.Tree) []improved {
	choices, estimate := tree.Choices()
	var visits, prior, sum float32
	low, high := estimate, estimate
	for _, c := range choices {
		if c.Visits > 0 {
			visits, prior, sum = visits+float32(c.Visits), prior+c.Prior, sum+c.Prior*c.Value
			low, high = min(low, c.Value), max(high, c.Value)
		}
	}
	if visits > 0 {
		estimate = (estimate + visits*sum/prior) / (1 + visits)
	}
	moves := make([]improved, len(choices))
	for i, c := range choices {
		if c.Visits == 0 {
			c.Value = estimate
		}
		moves[i] = improved{c, math.Log(float64(c.Prior)) + float64(tilt*(c.Value-high)/max(high-low, leastRange))}
	}
	return moves
}

func lessonOf(tree *puct.Tree) (l lesson) {
	moves := improve(tree)
	var total, kept, tried float32
	for _, m := range moves {
		total += float32(math.Exp(m.logit))
	}
	for _, m := range moves {
		chance := float32(math.Exp(m.logit)) / total
		if chance >= leastShare {
			l.Policy, kept = append(l.Policy, share{m.Point, chance}), kept+chance
		}
		if m.Visits > 0 {
			l.Value, tried = l.Value+chance*m.Value, tried+chance
		}
	}
	for i := range l.Policy {
		l.Policy[i].Chance /= kept
	}
	if tried > 0 {
		l.Value /= tried
	}
	return l
}
