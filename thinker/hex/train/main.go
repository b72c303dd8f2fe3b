// Train learns the Hex thinker's weights from self-play, and writes them to the
// file that it is given. Equal flags give an equal file.
package main

import (
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"agon/thinker/hex/internal/policy"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("train: ")
	seed := flag.Uint64("seed", 1, "the seed of all random choices")
	rounds := flag.Int("rounds", 4, "how often to play and then fit")
	games := flag.Int("games", 30, "the games of round 1; round N plays N times as many")
	flag.Parse()
	if flag.NArg() != 1 || *rounds < 1 || *games < 1 {
		log.Fatal("usage: train [-seed N] [-rounds N] [-games N] FILE, with at least one round and game")
	}
	random := rand.New(rand.NewPCG(*seed, 0))
	weights := policy.Untrained()
	var older []sample
	for round := 1; round <= *rounds; round++ {
		fresh := selfPlay(policy.New(weights), round**games, random)
		var loss float64
		weights, loss = fit(append(older, fresh...), random)
		older = fresh
		log.Printf("round %d: %d new positions, loss %.3f", round, len(fresh), loss)
		if err := os.WriteFile(flag.Arg(0), weights.Encode(), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
