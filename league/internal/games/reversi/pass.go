package reversi

import (
	"math"
	"slices"

	"agon/game/reversi"
)

// beforePass returns an opening after which the opponent of the side to move
// must pass, and that side.
func beforePass(size reversi.Size, first reversi.Color) ([]reversi.Square, reversi.Color) {
	opening, mover := findPass(size)
	if first == reversi.White {
		return opening, mover
	}
	// In a mirror, the first four discs change colour.
	for i := range opening {
		opening[i].Col = int(size) - 1 - opening[i].Col
	}
	return opening, mover.Opponent()
}

// firstSeed is the lowest with which findPass succeeds. Starting there spares
// each check a search that takes seconds on a large board.
var firstSeed = map[reversi.Size]uint64{6: 6, 8: 18, 10: 56, 12: 53, 14: 484, 16: 637}

// findPass is beforePass for a game that White begins. Random games hardly ever
// force a pass, so in the ending both sides play to leave one with few moves.
func findPass(size reversi.Size) ([]reversi.Square, reversi.Color) {
	const endingPlies = 24
	for seed := firstSeed[size]; ; seed++ {
		opening, fork := reversi.Opening(size, reversi.White, int(size*size)-4-endingPlies, seed), reversi.Start(size, reversi.White)
		for _, move := range opening {
			fork.Play(move)
		}
		for _, branch := range fork.Moves() {
			for _, side := range []reversi.Color{reversi.White, reversi.Black} {
				line := []reversi.Square{branch}
				for position := after(fork, branch); !position.Over(); position.Play(line[len(line)-1]) {
					if forcesPass(position) {
						return append(opening, line...), position.ToMove
					}
					line = append(line, mostCramping(position, side))
				}
			}
		}
	}
}

// mostCramping returns the move that leaves a side with the fewest moves.
func mostCramping(p reversi.Position, side reversi.Color) (best reversi.Square) {
	fewest := math.MaxInt
	for _, move := range p.Moves() {
		next := after(p, move)
		next.ToMove = side
		if left := len(next.Moves()); left < fewest {
			best, fewest = move, left
		}
	}
	return best
}

// forcesPass reports whether every move leaves the opponent with none while the
// game goes on, and whether the opponent's turn comes after two of a partner's moves.
func forcesPass(p reversi.Position) bool {
	moves := p.Moves()
	if slices.ContainsFunc(moves, func(move reversi.Square) bool {
		next := after(p, move)
		return next.ToMove != p.ToMove || next.Over()
	}) {
		return false
	}
	next := after(p, moves[0])
	return after(next, next.Moves()[0]).ToMove != p.ToMove
}

func after(p reversi.Position, move reversi.Square) reversi.Position {
	p.Play(move)
	return p
}
