package puct

import (
	"slices"
	"unsafe"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/proof"
)

// A key stands for a position: the XOR of a number for each stone, and of those
// for the size and the turn.
type key uint64

const whiteToMove key = 0x9e3779b97f4a7c15

func keyOf(b *board.Board) key {
	k := scramble(uint64(b.Size)<<32) ^ whiteToMove*key(b.Turn)
	for p, c := range b.Colours {
		if c == board.Black || c == board.White {
			k ^= stoneKey(board.Point(p), c)
		}
	}
	return k
}

// after returns the key once the side to move has played p.
func (k key) after(p board.Point, mover board.Colour) key {
	return k ^ stoneKey(p, mover) ^ whiteToMove
}

func stoneKey(p board.Point, c board.Colour) key { return scramble(uint64(p)<<1 | uint64(c)) }

// scramble is the last step of SplitMix64.
func scramble(x uint64) key {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return key(x ^ x>>31)
}

// A verdict is what the network says about a position.
type verdict struct {
	key   key
	value float32
	moves []move
}

// A result is what is proven of a position.
type result struct {
	key      key
	outcome  proof.Outcome
	decisive board.Point
	heldOut  int32
}

// resultsPerVerdict is high because a result is small, and is needed moves later.
const resultsPerVerdict = 16

// A cache serves the positions that the tree reaches by several orders of moves.
// It also keeps a proof for later moves, since the tree drops the nodes below one.
// A new position replaces the one in its place. The tree's lock guards it.
type cache struct {
	verdicts []verdict
	results  []result
}

// CachedIn returns the Options.Cached that fills so many bytes on boards of a size.
func CachedIn(bytes, size int) int {
	return bytes / (int(unsafe.Sizeof(verdict{})+resultsPerVerdict*unsafe.Sizeof(result{})) + size*size*int(unsafe.Sizeof(move{})))
}

// newCache returns a cache of so many verdicts. With none, it remembers nothing.
func newCache(verdicts int) cache {
	return cache{make([]verdict, verdicts), make([]result, resultsPerVerdict*verdicts)}
}

// recall expands or settles a new node, and reports whether its position was known.
func (c cache) recall(k key, n *node) bool {
	if len(c.verdicts) == 0 {
		return false
	}
	if r := c.results[k%key(len(c.results))]; r.key == k {
		n.settle(r.outcome, r.decisive)
		n.decisive, n.heldOut = r.decisive, r.heldOut
		return true
	}
	v := &c.verdicts[k%key(len(c.verdicts))]
	if v.key == k {
		n.expand(slices.Clone(v.moves), v.value)
	}
	return v.key == k
}

func (c cache) keepVerdict(k key, moves []move, value float32) {
	if len(c.verdicts) > 0 {
		v := &c.verdicts[k%key(len(c.verdicts))]
		*v = verdict{k, value, append(v.moves[:0], moves...)}
	}
}

// keepResult notes n's outcome, if it has one.
func (c cache) keepResult(k key, n *node) {
	if n.outcome != proof.Unknown && len(c.results) > 0 {
		c.results[k%key(len(c.results))] = result{k, n.outcome, n.decisive, n.heldOut}
	}
}
