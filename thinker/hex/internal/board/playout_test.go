package board

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

// anyStrengths has strengths of every magnitude, and many replies with none.
func anyStrengths() *[2]Strengths {
	random, byColour := rand.New(rand.NewPCG(1, 1)), &[2]Strengths{}
	strength := func() uint16 { return uint16(random.Uint32()) >> random.IntN(20) }
	for c := range byColour {
		for pattern := range PatternCount {
			byColour[c].Free[pattern] = max(1, strength())
			for direction := range 6 {
				byColour[c].Reply[direction][pattern] = strength()
			}
		}
	}
	return byColour
}

func TestPlayOutEqualsThePortableLoop(t *testing.T) {
	byColour := anyStrengths()
	check := func(t rapid.TB, size int, stones []int, seed Random) {
		var got, want []*Board
		for i, count := range stones {
			b, twin := Blank(size), Blank(size)
			for range count {
				b.Play(b.Vacant[i*count%len(b.Vacant)])
				twin.Play(b.Last)
			}
			got, want = append(got, b), append(want, twin)
		}
		random := seed
		PlayOut(got, byColour, &random)
		for range size * size {
			advancePortable(want, byColour, &seed)
		}
		if !reflect.DeepEqual(got, want) || random != seed || len(got[0].Vacant) > 0 {
			t.Fatalf("the playouts differ on %d by %[1]d", size)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 14).Draw(t, "size")
		stones := rapid.SliceOfN(rapid.IntRange(1, size*size), 1, 9).Draw(t, "stones")
		check(t, size, stones, Random(rapid.Uint64().Draw(t, "seed")))
	})
	check(t, 256, []int{1, 2}, 1)
}
