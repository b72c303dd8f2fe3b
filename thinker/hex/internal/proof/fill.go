package proof

import "agon/thinker/hex/internal/board"

// dead holds, for each ring, whether the cell within can never matter.
var dead = func() (dead [board.Rings]bool) {
	for ring := range board.Pattern(board.Rings) {
		dead[ring] = useless(ring, board.Black) || useless(ring, board.White)
	}
	return dead
}()

// useless reports whether any two neighbours that c could join through the cell
// already touch, or are joined around it by c's stones.
func useless(ring board.Pattern, c board.Colour) bool {
	joined := func(from, to int) bool {
		for d := (from + 1) % 6; d != to; d = (d + 1) % 6 {
			if ring.Neighbour(d) != c {
				return false
			}
		}
		return true
	}
	for i := range 6 {
		for j := range i {
			open := ring.Neighbour(i) != c.Opponent() && ring.Neighbour(j) != c.Opponent()
			if open && !joined(i, j) && !joined(j, i) {
				return false
			}
		}
	}
	return true
}

// killers holds, by ring and colour, a bit for each direction in which a stone of
// that colour would make the cell dead.
var killers = func() (killers [board.Rings][2]uint8) {
	for ring := range board.Pattern(board.Rings) {
		for direction := range 6 {
			for c := range board.Empty {
				if ring.Neighbour(direction) == board.Empty && dead[ring.With(direction, c)] {
					killers[ring][c] |= 1 << direction
				}
			}
		}
	}
	return killers
}()

// fillIn puts stones on dead and captured cells, which changes neither who wins
// nor whether a move on any other cell does.
func fillIn(b *board.Board) {
	for before := 0; before != len(b.Vacant); {
		before = len(b.Vacant)
		for i := 0; i < len(b.Vacant); i++ {
			fillAt(b, b.Vacant[i])
		}
	}
}

// fillAt fills p if it is dead, or half of a captured pair: two cells of which a
// player can answer either with the other, and so kill the intruder.
func fillAt(b *board.Board, p board.Point) {
	ring := b.Patterns[p].Ring()
	if dead[ring] {
		b.Put(p, b.Turn.Opponent())
		return
	}
	for c, directions := range killers[ring] {
		for direction := 0; directions>>direction != 0; direction++ {
			other := p + b.Ring[direction]
			if directions>>direction&1 != 0 && b.Colours[other] == board.Empty &&
				killers[b.Patterns[other].Ring()][c]>>((direction+3)%6)&1 != 0 {
				b.Put(p, board.Colour(c))
				b.Put(other, board.Colour(c))
				return
			}
		}
	}
}
