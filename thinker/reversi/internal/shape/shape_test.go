package shape

import (
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
	"agon/thinker/reversi/board8"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestContentsAreTheDiscsInBase3(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		own, rival := board8.Set(rapid.Uint64().Draw(t, "own")), board8.Set(rapid.Uint64().Draw(t, "rival"))
		b, r := board8.Board{Own: own, Rival: rival &^ own}, new(Reader)
		var got, portable, want Contents
		for i := range want {
			s := Shape{0, 1, 2, 9, 12, 20, 35, 47, 62, board8.Square(3 + i%5)}.Image(i % Symmetries)
			r.Add(i, s)
			for digit, square := range s {
				want[i] += uint16(PowerOf3(digit) * int(b.Own>>square&1+b.Rival>>square&1*2))
			}
		}
		r.Read(b, &got)
		if readPortable(&r.rows, b.Own, b.Rival, &portable); got != want || portable != want {
			t.Fatalf("%x reads as %v, and portably as %v; want %v", b, got, portable, want)
		}
	})
}
