package hex

import "math/rand/v2"

// playOut fills the board with random moves, except that a player whose bridge
// was just attacked saves it.
func (b *board) playOut(random *rand.Rand) {
	for len(b.vacant) > 0 {
		p := b.bridgeReply(random.IntN(len(b.ring)))
		if p == noPoint {
			p = b.vacant[random.IntN(len(b.vacant))]
		}
		b.play(p)
	}
}

// bridgeReply returns the cell that saves a bridge into which the last stone
// was played, or noPoint. Around that stone such a bridge reads own, empty, own.
// The scan begins at direction first, which decides among several replies.
func (b *board) bridgeReply(first int) point {
	if b.last == noPoint {
		return noPoint
	}
	neighbour := func(i int) point { return b.last + b.ring[i%len(b.ring)] }
	for i := first; i < first+len(b.ring); i++ {
		if b.points[neighbour(i)] == b.turn && b.points[neighbour(i+1)] == empty && b.points[neighbour(i+2)] == b.turn {
			return neighbour(i + 1)
		}
	}
	return noPoint
}

// winner returns the winner on a full board, which always has exactly one.
func (b *board) winner(scratch *chain) colour {
	scratch.trace(b, black, near)
	if scratch.holds[b.frame(black, far)] {
		return black
	}
	return white
}
