package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"agon/thinker/hex/internal/board/boardtest"
	"agon/thinker/hex/internal/network"
	"agon/thinker/internal/rounds/roundstest"
	"agon/thinker/internal/vec"
)

func TestTheGradientIsTheSlopeOfTheLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	w, b, p := &newStudent(random).Weights, boardtest.Scattered(5, 7, random), new(pass)
	l := &lesson{Value: 0.9, Policy: []share{{b.Vacant[0], 0.75}, {b.Vacant[5], 0.25}}}
	reversed := new([layers]kernel)
	for i := range reversed {
		reversed[i] = reverse(&w.Kernel[i])
	}
	p.learn(w, reversed, b, true, l)
	gradient := p.gradient
	parts := func(w *network.Weights) [][]float32 {
		return [][]float32{
			vec.Flat(w.Kernel[0][:]), vec.Flat(w.Kernel[3][:]), vec.Flat(w.Kernel[layers-1][:]),
			vec.Flat(w.Embedding[:]), vec.Flat(w.Bias[:]), vec.Flat(w.Hidden[:]), w.HiddenBias[:], w.Value[:],
		}
	}
	for i, slope := range parts(&gradient) {
		var length float64
		for _, x := range slope {
			length = math.Hypot(length, float64(x))
		}
		const step = 0.002
		lossAfter := func(step float64) float64 {
			moved := *w
			vec.Blend(parts(&moved)[i], 1, slope, float32(step/length))
			p.loss = loss{}
			p.learn(&moved, reversed, b, true, l)
			return p.loss.policy + p.loss.value
		}
		if measured := (lossAfter(step) - lossAfter(-step)) / (2 * step); !(math.Abs(measured/length-1) < 0.05) {
			t.Errorf("part %d: the loss rises by %v, and the gradient says %v", i, measured, length)
		}
	}
}

func TestBytesAgreeWithFloats(t *testing.T) {
	random, w, p := rand.New(rand.NewPCG(2, 0)), network.Trained(), new(pass)
	e := network.New(w).Evaluator()
	const boards = 40
	for i := range boards {
		b, turned := boardtest.Scattered(network.MaxSize-i%14, i/2, random), i%3 == 0
		priors, value := e.Evaluate(b, turned, nil)
		l := &lesson{Value: value}
		for j, point := range b.Vacant {
			l.Policy = append(l.Policy, share{point, priors[j]})
		}
		p.learn(w, new([layers]kernel), b, turned, l)
	}
	if !(p.loss.policy/boards < 0.02 && p.loss.value/boards < 0.005) {
		t.Errorf("over %d boards they differ by %+v", boards, p.loss)
	}
	t.Log(p.loss)
}

func TestTheSeedDecidesTheWeightsAcrossAResume(t *testing.T) {
	if !network.Fast() {
		t.Skip("this processor has no kernels for the network")
	}
	roundstest.Check(t, trainer, stage{6, []int{5, 6}, 12, 2, 0.01})
}
