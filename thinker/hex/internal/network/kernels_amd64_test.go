package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"agon/thinker/hex/internal/board/boardtest"
)

func TestEveryKernelGivesTheSameVerdict(t *testing.T) {
	hasAVX2, hasVNNI := useAVX2, useVNNI
	defer func() { useAVX2, useVNNI = hasAVX2, hasVNNI }()
	random, e := rand.New(rand.NewPCG(1, 0)), New(Trained()).Evaluator()
	for _, size := range []int{MaxSize, 1, 2, 11, 6} {
		b := boardtest.Scattered(size, size*size/4, random)
		useAVX2, useVNNI = false, false
		wantPriors, wantValue := New(Trained()).Evaluator().Evaluate(b, true, nil)
		for _, vnni := range []bool{false, hasVNNI} {
			useAVX2, useVNNI = hasAVX2, vnni
			if priors, value := e.Evaluate(b, true, nil); value != wantValue || !slices.Equal(priors, wantPriors) {
				t.Errorf("size %d, VNNI %v: the value is %v, want %v, or the priors differ", size, vnni, value, wantValue)
			}
		}
	}
}
