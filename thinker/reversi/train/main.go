// Train learns the pattern weights from nothing, by self-play and solved
// endgames, and writes each generation's to the file named by its argument. The
// same flags give the same file. It is run by go generate.
package main

import (
	"flag"
	"iter"
	"log"
	"math/rand/v2"
	"os"
	"strings"

	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

// A generation plays games with the weights so far, and fits new ones.
type generation struct {
	share  int // of all games, in hundredths
	depth  int // of the players' search
	solved int // the most empty squares at which a board is solved
	keep   int // how many earlier generations' games are also fitted
}

var schedule = []generation{
	{share: 1, depth: 1, solved: 8},
	{share: 2, depth: 1, solved: 10},
	{share: 4, depth: 2, solved: 10},
	{share: 8, depth: 2, solved: 12},
	{share: 15, depth: 2, solved: 12, keep: 1},
	{share: 30, depth: 3, solved: 12, keep: 1},
	{share: 40, depth: 3, solved: 13, keep: 2},
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("train: ")
	seed := flag.Uint64("seed", 1, "the seed of all random choices")
	games := flag.Uint("games", 200_000, "the number of games to play")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: train [-seed N] [-games N] FILE")
	}
	for weights := range train(*seed, int(*games)) {
		if err := os.WriteFile(flag.Arg(0), []byte(weights), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// train yields the weights of each generation.
func train(seed uint64, games int) iter.Seq[pattern.Weights] {
	return func(yield func(pattern.Weights) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		weights := pattern.Weights(strings.Repeat("\x00", pattern.Phases*pattern.PhaseSize))
		var history [][]selfplay.Sample
		for i, g := range schedule {
			samples := selfplay.Play(weights, selfplay.Effort{Depth: g.depth, Solved: g.solved}, games*g.share/100, random)
			log.Printf("generation %d of %d: %d new boards, on which the weights so far err by %.2f discs",
				i+1, len(schedule), len(samples), selfplay.Error(weights, samples))
			history = append(history[len(history)-g.keep:], samples)
			if weights = fit(history, random); !yield(weights) {
				return
			}
		}
	}
}
