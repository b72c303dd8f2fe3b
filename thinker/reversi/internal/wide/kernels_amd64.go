package wide

import "golang.org/x/sys/cpu"

//lint:ignore U1000 The assembly reads it.
var useAVX2 = cpu.X86.HasAVX2

// These jump to their portable twins without AVX2.

//go:noescape
func findMoves(shape *geometry, b *board, moves *bitboard)

//go:noescape
func playMove(shape *geometry, b *board, move *bitboard)
