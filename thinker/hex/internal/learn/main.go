// Learn trains the Hex network from nothing, in rounds of self-play and fitting,
// and writes each round's weights to the file that it is given. Equal seeds give
// equal files, on any number of cores and however often it is resumed.
package main

import (
	"log"
	"math/rand/v2"
	"slices"

	"agon/thinker/hex/internal/network"
	"agon/thinker/internal/rounds"
)

// A stage is the settings of a round.
type stage struct {
	games       int
	sizes       []int
	simulations int // for each move
	window      int // the number of rounds whose games are fitted
	rate        float32
}

// Small boards come first: their games are cheap, and their tactics carry over.
var schedule = slices.Concat(
	rounds.Repeat(8, stage{games: 500, sizes: []int{6, 7}, simulations: 24, window: 3, rate: 0.01}),
	rounds.Repeat(8, stage{games: 400, sizes: []int{7, 8, 9}, simulations: 24, window: 5, rate: 0.01}),
	rounds.Repeat(12, stage{games: 400, sizes: []int{9, 9, 10, 11}, simulations: 24, window: 8, rate: 0.007}),
	rounds.Repeat(23, stage{games: 400, sizes: []int{9, 11, 11, 11}, simulations: 36, window: 14, rate: 0.005}),
	rounds.Repeat(23, stage{games: 400, sizes: mostlyEleven, simulations: 48, window: 20, rate: 0.003}),
	rounds.Repeat(6, stage{games: 400, sizes: mostlyEleven, simulations: 48, window: 25, rate: 0.0012}),
)

var mostlyEleven = append(slices.Repeat([]int{11}, 44), 7, 9, 13, 13, 15, 19)

// reuse is how often a position is learnt from, on average.
const reuse = 4

// progress is all that a round passes on to the next.
type progress struct {
	Student *student
	Window  [][]game
}

var trainer = rounds.Trainer[progress, stage]{
	Stages:  schedule,
	Start:   func(random *rand.Rand) *progress { return &progress{Student: newStudent(random)} },
	Round:   (*progress).round,
	Weights: func(p *progress) []byte { return p.Student.Average.Encode() },
}

func main() { trainer.Main() }

func (p *progress) round(number int, s stage, random *rand.Rand) {
	p.Window = append(p.Window[max(0, len(p.Window)+1-s.window):], selfPlay(network.New(&p.Student.Average), s, random.Uint64()))
	var examples []example
	var fresh int
	for _, games := range p.Window {
		before := len(examples)
		for i := range games {
			for j := range games[i].Lessons {
				examples = append(examples, example{&games[i], &games[i].Lessons[j]})
			}
		}
		fresh = len(examples) - before
	}
	loss := p.Student.fit(examples, 1+fresh*reuse/(shards*shardSize), s.rate, random)
	log.Printf("round %d: %d new positions, policy loss %.3f, value loss %.4f", number, fresh, loss.policy, loss.value)
}
