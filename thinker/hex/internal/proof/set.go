package proof

import (
	"iter"
	"math/bits"
)

// MaxVacant is the most empty cells that a position may have to be analysed.
const MaxVacant = 128

// set is a bitboard of the cells that were empty when they were numbered.
type set struct{ low, high uint64 }

var everything = set{^uint64(0), ^uint64(0)}

// only returns the set of one cell, or the empty set for a group's node.
func only(n node) set { return singles[n] }

var singles = func() (singles [maxNodes]set) {
	for n := range 64 {
		singles[n].low, singles[n+64].high = 1<<n, 1<<n
	}
	return singles
}()

func (s set) or(t set) set      { return set{s.low | t.low, s.high | t.high} }
func (s set) and(t set) set     { return set{s.low & t.low, s.high & t.high} }
func (s set) without(t set) set { return set{s.low &^ t.low, s.high &^ t.high} }
func (s set) empty() bool       { return s.low|s.high == 0 }
func (s set) meets(t set) bool  { return s.low&t.low|s.high&t.high != 0 }
func (s set) within(t set) bool { return s.low&^t.low|s.high&^t.high == 0 }
func (s set) size() int         { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// first returns the lowest cell of a set that is not empty.
func (s set) first() node {
	if s.low != 0 {
		return node(bits.TrailingZeros64(s.low))
	}
	return node(64 + bits.TrailingZeros64(s.high))
}

func (s set) all() iter.Seq[node] {
	return func(yield func(node) bool) {
		for !s.empty() && yield(s.first()) {
			s = s.without(only(s.first()))
		}
	}
}
