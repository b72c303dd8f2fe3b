//go:build !amd64

package wide

func findMoves(g *geometry, b *board, moves *bitboard) { findMovesPortable(g, b, moves) }

func playMove(g *geometry, b *board, move *bitboard) { playMovePortable(g, b, move) }
