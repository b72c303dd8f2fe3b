// Package rounds runs a trainer round by round, so that it can stop at any moment
// and go on later to the same weights.
package rounds

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
)

// A Trainer improves a State, whose exported fields must hold all that one round
// passes on to the next.
type Trainer[State, Stage any] struct {
	Stages  []Stage // one for each round
	Start   func(random *rand.Rand) *State
	Round   func(state *State, number int, stage Stage, random *rand.Rand) // numbers start at 1
	Weights func(*State) []byte
}

// progress is what a checkpoint holds.
type progress[State any] struct {
	Seed   uint64
	Rounds int
	State  *State
}

// Main is the trainer's command.
func (t Trainer[State, Stage]) Main() {
	log.SetFlags(0)
	log.SetPrefix("learn: ")
	seed := flag.Uint64("seed", 1, "the seed of all random choices")
	checkpoint := flag.String("checkpoint", "", "a `FILE` to save each round in, and to resume from")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: learn [-seed N] [-checkpoint FILE] WEIGHTS")
	}
	if err := t.Train(*seed, *checkpoint, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

// Train runs the rounds that the checkpoint lacks, and keeps the file of weights
// up to date. The checkpoint may be "" for none.
func (t Trainer[State, Stage]) Train(seed uint64, checkpoint, weights string) error {
	p := progress[State]{Seed: seed, State: t.Start(rand.New(rand.NewPCG(seed, 0)))}
	if err := load(checkpoint, &p); err != nil {
		return err
	}
	if p.Seed != seed {
		return fmt.Errorf("%s was begun with -seed %d: give that seed, or another checkpoint", checkpoint, p.Seed)
	}
	for {
		if p.Rounds > 0 {
			if err := os.WriteFile(weights, t.Weights(p.State), 0o644); err != nil {
				return err
			}
		}
		if p.Rounds >= len(t.Stages) {
			return nil
		}
		p.Rounds++
		t.Round(p.State, p.Rounds, t.Stages[p.Rounds-1], rand.New(rand.NewPCG(seed, uint64(p.Rounds))))
		if err := save(checkpoint, &p); err != nil {
			return err
		}
	}
}

// Repeat returns so many rounds of one stage.
func Repeat[Stage any](times int, stage Stage) []Stage { return slices.Repeat([]Stage{stage}, times) }
