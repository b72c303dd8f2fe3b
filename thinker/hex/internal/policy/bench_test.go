package policy

import (
	"fmt"
	"testing"

	"agon/thinker/hex/internal/board"
)

func BenchmarkPlayOut(b *testing.B) {
	const batches = 20_000
	p, random, start := New(Trained()), board.Random(1), board.Blank(11)
	start.Play(start.At(1, 1))
	for _, lanes := range []int{1, 8} {
		b.Run(fmt.Sprintf("lanes=%d", lanes), func(b *testing.B) {
			var boards []*board.Board
			for range lanes {
				boards = append(boards, &board.Board{})
			}
			for b.Loop() {
				for range batches {
					for _, lane := range boards {
						lane.CopyFrom(start)
					}
					p.PlayOut(boards, &random)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*batches*lanes*len(start.Vacant)), "ns/stone")
		})
	}
}
