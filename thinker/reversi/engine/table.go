package engine

import (
	"math/bits"
	"sync/atomic"
	"unsafe"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/memory"
)

// A key stands for a board.
type key uint64

func keyOf(b board8.Board) key {
	fold := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return high ^ low
	}
	own := fold(uint64(b.Own)^0x243f6a8885a308d3, 0x9e3779b97f4a7c15)
	return key(fold(own^uint64(b.Rival), 0xb7e151628aed2a6b) + own)
}

// An effort says how far a score can be trusted: a depth and a certainty.
// Compared as numbers, the deeper of two efforts is the greater.
type effort uint16

func effortOf(depth int, c certainty) effort { return effort(depth)<<8 | effort(c) }

func (e effort) covers(wanted effort) bool { return e >= wanted && uint8(e) >= uint8(wanted) }

// A finding is what a search has learnt about a board, packed in one word: the
// bounds on its score, the effort spent, the best move, and the table's age.
type finding uint64

// nothing is the finding for a board that is not in the table.
const nothing = finding(board8.NoSquare) << 48

func findingOf(lower, upper score, e effort, move board8.Square) finding {
	return finding(uint16(lower)) | finding(uint16(upper))<<16 | finding(e)<<32 | finding(move)<<48
}

func (f finding) lower() score        { return score(int16(f)) }
func (f finding) upper() score        { return score(int16(f >> 16)) }
func (f finding) effort() effort      { return effort(f >> 32) }
func (f finding) move() board8.Square { return board8.Square(f >> 48) }
func (f finding) age() uint8          { return uint8(f >> 56) }

// settles returns a score that makes a search with this window needless.
func (f finding) settles(e effort, alpha, beta score) (score, bool) {
	if !f.effort().covers(e) {
		return 0, false
	}
	if f.lower() >= beta {
		return f.lower(), true
	}
	return f.upper(), f.upper() <= alpha || f.upper() == f.lower()
}

// A slot needs no lock: its check is the key XOR the finding, so a slot that
// two threads wrote at once matches no key.
type slot struct{ check, finding atomic.Uint64 }

// A bucket fills one cache line.
type bucket [4]slot

const bucketBytes = int(unsafe.Sizeof(bucket{}))

// A table is the transposition table that all threads share.
type table struct {
	buckets []bucket
	age     uint8 // of the current search; older findings make way first
}

func newTable(bytes int) *table {
	return &table{buckets: memory.Huge[bucket](max(1, bytes/bucketBytes))}
}

func (t *table) bucket(k key) *bucket {
	i, _ := bits.Mul64(uint64(k), uint64(len(t.buckets)))
	return &t.buckets[i]
}

// fetch starts to bring a board's bucket into the cache, so that several can come at once.
func (t *table) fetch(k key) { memory.Fetch(t.bucket(k)) }

func (t *table) find(k key) finding {
	b := t.bucket(k)
	for i := range b {
		if f := b[i].finding.Load(); b[i].check.Load()^f == uint64(k) {
			return finding(f)
		}
	}
	return nothing
}

// store keeps f, unless more is already known about its board.
func (t *table) store(k key, f finding) {
	b := t.bucket(k)
	victim, least := &b[0], 1<<17
	for i := range b {
		old := finding(b[i].finding.Load())
		if b[i].check.Load()^uint64(old) == uint64(k) {
			victim, f = &b[i], merge(old, f)
			break
		}
		worth := int(old.effort())
		if old.age() == t.age {
			worth += 1 << 16
		}
		if worth < least {
			victim, least = &b[i], worth
		}
	}
	f |= finding(t.age) << 56
	victim.finding.Store(uint64(f))
	victim.check.Store(uint64(f) ^ uint64(k))
}

func merge(old, f finding) finding {
	if old.effort() > f.effort() {
		return findingOf(old.lower(), old.upper(), old.effort(), old.move())
	}
	lower, upper, move := f.lower(), f.upper(), f.move()
	if old.effort() == f.effort() && old.lower() <= upper && lower <= old.upper() {
		lower, upper = max(lower, old.lower()), min(upper, old.upper())
	}
	if move == board8.NoSquare {
		move = old.move()
	}
	return findingOf(lower, upper, f.effort(), move)
}
