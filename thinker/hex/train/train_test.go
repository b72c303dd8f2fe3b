package main

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"agon/thinker/hex/internal/policy"
)

func TestTrainingLearnsAndIsRepeatable(t *testing.T) {
	train := func() ([]byte, float64) {
		random := rand.New(rand.NewPCG(1, 0))
		weights, loss := fit(selfPlay(policy.New(policy.Untrained()), 1, random), random)
		return weights.Encode(), loss
	}
	first, loss := train()
	if guessing := math.Log(size * size / 2); loss <= 0 || loss >= guessing {
		t.Errorf("the loss is %.2f, and guessing has more than %.2f", loss, guessing)
	}
	if second, _ := train(); !bytes.Equal(first, second) {
		t.Error("one seed gave two results")
	}
}
