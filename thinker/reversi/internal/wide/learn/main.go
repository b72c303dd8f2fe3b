// Learn trains the weights of the boards other than 8×8 from nothing, and writes
// them to the file that it is given. Equal flags give an equal file.
package main

import (
	"flag"
	"log"
	"os"

	"agon/thinker/reversi/internal/wide"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("learn: ")
	seed := flag.Uint64("seed", 1, "the seed of all random choices")
	moves := flag.Int("moves", 2_000_000, "the number of moves to play on each size of board")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: learn [-seed N] [-moves N] WEIGHTS")
	}
	if err := os.WriteFile(flag.Arg(0), wide.Train(*seed, *moves), 0o644); err != nil {
		log.Fatal(err)
	}
}
