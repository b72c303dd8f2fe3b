package gtp

import (
	"slices"

	"agon/game/reversi"
)

const (
	// maxInferred is the most moves that infer looks for: one for each bit of a gapSet.
	maxInferred = 64
	// maxTried bounds infer's work to some seconds and some tens of megabytes.
	maxTried = 300_000
)

// A gapSet holds indices of inference.gaps.
type gapSet uint64

// An inference is a depth-first search for the moves between two positions.
type inference struct {
	target reversi.Position
	discs  []disc           // of the target
	gaps   []reversi.Square // those of its squares that have to be played
	tried  map[state]bool
}

// A disc is a square that is taken in the target.
type disc struct {
	square  reversi.Square
	cell    reversi.Cell
	turners gapSet // the moves that could possibly turn it
}

// A state is a position on the way, in little space.
type state struct {
	left   gapSet
	wrong  [reversi.MaxSize * reversi.MaxSize / 64]uint64 // indices of the discs that have the other colour
	toMove reversi.Color
}

// infer returns moves that lead from one position to the other. It reports
// false if there are none, or if it gives up.
func infer(from, target reversi.Position) (moves []reversi.Square, found bool) {
	if from.Size() != target.Size() {
		return nil, false
	}
	in := inference{target: target, tried: map[state]bool{}}
	size := int(target.Size())
	for i := range size * size {
		square := reversi.Square{Col: i % size, Row: i / size}
		switch was, cell := from.At(square), target.At(square); {
		case cell != reversi.Empty:
			in.discs = append(in.discs, disc{square: square, cell: cell})
			if was == reversi.Empty {
				in.gaps = append(in.gaps, square)
			}
		case was != reversi.Empty:
			return nil, false
		}
	}
	if len(in.gaps) > maxInferred {
		return nil, false
	}
	for i := range in.discs {
		in.discs[i].turners = in.turners(in.discs[i].square)
	}
	moves, found = in.search(&from, 1<<len(in.gaps)-1)
	slices.Reverse(moves)
	return moves, found
}

// turners finds the gaps from which an unbroken line of the target's discs
// runs through the square and beyond it.
func (in *inference) turners(square reversi.Square) (set gapSet) {
	for direction := range 9 {
		along := func(steps int) reversi.Square {
			return reversi.Square{Col: square.Col + steps*(direction%3-1), Row: square.Row + steps*(direction/3-1)}
		}
		if along(1) == square || in.target.At(along(-1)) == reversi.Empty {
			continue
		}
		for steps := 1; in.target.At(along(steps)) != reversi.Empty; steps++ {
			if gap := slices.Index(in.gaps, along(steps)); gap >= 0 {
				set |= 1 << gap
			}
		}
	}
	return set
}

// assess sums a position up, and counts its discs of the wrong colour. It is
// hopeless if no move that is left could turn one of them.
func (in *inference) assess(p *reversi.Position, left gapSet) (s state, wrong int, hopeless bool) {
	s = state{left: left, toMove: p.ToMove}
	for i, d := range in.discs {
		if cell := p.At(d.square); cell != reversi.Empty && cell != d.cell {
			if d.turners&left == 0 {
				return s, 0, true
			}
			s.wrong[i/64] |= 1 << (i % 64)
			wrong++
		}
	}
	return s, wrong, false
}

// A step is a move and the position after it.
type step struct {
	move  reversi.Square
	after *reversi.Position
	left  gapSet
	wrong int
}

// search returns the moves to the target, last first.
func (in *inference) search(p *reversi.Position, left gapSet) ([]reversi.Square, bool) {
	if left == 0 || len(in.tried) > maxTried {
		return nil, *p == in.target
	}
	for _, next := range in.steps(p, left) {
		if moves, found := in.search(next.after, next.left); found {
			return append(moves, next.move), true
		}
	}
	return nil, false
}

// steps lists the moves that lead somewhere new and hopeful, closest to the target first.
func (in *inference) steps(p *reversi.Position, left gapSet) (steps []step) {
	for _, move := range p.Moves() {
		gap := slices.Index(in.gaps, move)
		if gap < 0 {
			continue
		}
		after, rest := *p, left&^(1<<gap)
		after.Play(move) // one of Moves
		if s, wrong, hopeless := in.assess(&after, rest); !hopeless && !in.tried[s] {
			in.tried[s] = true
			steps = append(steps, step{move, &after, rest, wrong})
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int { return a.wrong - b.wrong })
	return steps
}
