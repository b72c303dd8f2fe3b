package hex

import (
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var swap = Move{Swap: true}

func played(t testing.TB, size int, moves ...Move) *Position {
	t.Helper()
	p, err := NewPosition(size)
	if err != nil {
		t.Fatal(err)
	}
	for _, move := range moves {
		if err := p.Play(move); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func TestWinner(t *testing.T) {
	for name, test := range map[string]struct {
		size   int
		moves  []Move
		winner Player
		over   bool
	}{
		"one cell":                 {1, []Move{Place(0, 0)}, Black, true},
		"Black joins the x edges":  {2, []Move{Place(0, 0), Place(0, 1), Place(1, 0)}, Black, true},
		"Black ignores y edges":    {2, []Move{Place(0, 0), Place(1, 1), Place(0, 1)}, 0, false},
		"the short diagonal joins": {2, []Move{Place(1, 0), Place(0, 0), Place(0, 1)}, Black, true},
		"the long one does not":    {2, []Move{Place(0, 0), Place(1, 0), Place(1, 1)}, 0, false},
		"a swapped stone is White": {2, []Move{Place(0, 0), swap, Place(1, 0), Place(0, 1)}, White, true},
		"and leaves Black's edge":  {2, []Move{Place(0, 1), swap, Place(1, 0)}, 0, false},
	} {
		if winner, over := played(t, test.size, test.moves...).Winner(); winner != test.winner || over != test.over {
			t.Errorf("%s: winner %v, over %v", name, winner, over)
		}
	}
}

func TestSwapIsUnmirroredAndBlackMovesNext(t *testing.T) {
	p := played(t, 3, Place(2, 1), swap)
	const want = "  0 1 2\n0  . . .\n 1  . . W\n  2  . . .\n"
	if p.String() != want || p.Turn() != Black || p.Vacant() != 8 {
		t.Errorf("%v to move with %d cells left on\n%v", p.Turn(), p.Vacant(), p)
	}
	if err := p.Play(swap); !errors.Is(err, ErrSwap) {
		t.Errorf("second swap: %v", err)
	}
}

func TestIllegalMoves(t *testing.T) {
	for cause, move := range map[string]Move{
		"(1,1) already holds Black's stone":       Place(1, 1),
		"(3,0) is off the board":                  Place(3, 0),
		"(0,3) is off the board":                  Place(0, 3),
		"(4294967295,4294967295) is off the boar": {Cell: Cell{math.MaxUint32, math.MaxUint32}},
		"only White's first move":                 swap,
	} {
		p := played(t, 3, Place(1, 1), Place(0, 0))
		before := p.String()
		if err := p.Play(move); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want %q", move, err, cause)
		}
		if p.String() != before || p.Turn() != Black {
			t.Errorf("%v changed the position", move)
		}
	}
	if played(t, 1, Place(0, 0)).Play(swap) == nil {
		t.Error("White swapped after the end")
	}
}

func TestSizes(t *testing.T) {
	for size, legal := range map[int]bool{-1: false, 0: false, 1: true, 128: true, MaxSize: true, MaxSize + 1: false} {
		if _, err := NewPosition(size); (err == nil) != legal {
			t.Errorf("size %d: %v", size, err)
		}
	}
}

// joined decides by a plain search what Position decides by union-find.
func joined(p *Position, player Player) bool {
	seen := map[Offset]bool{}
	var reach func(x, y int) bool
	reach = func(x, y int) bool {
		if owner, taken := p.At(x, y); !taken || owner != player || seen[Offset{x, y}] {
			return false
		}
		seen[Offset{x, y}] = true
		return [2]int{x, y}[player] == p.Size()-1 ||
			reach(x+1, y) || reach(x-1, y) || reach(x, y+1) || reach(x, y-1) || reach(x+1, y-1) || reach(x-1, y+1)
	}
	for i := range p.Size() {
		if player == Black && reach(0, i) || player == White && reach(i, 0) {
			return true
		}
	}
	return false
}

func TestRandomGamesEndWhenEdgesAreJoined(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		size := rapid.IntRange(1, 9).Draw(rt, "size")
		var cells []Move
		for i := range size * size {
			cells = append(cells, Place(i%size, i/size))
		}
		p := played(t, size)
		for _, move := range rapid.Permutation(cells).Draw(rt, "order") {
			if p.CanSwap() && rapid.Bool().Draw(rt, "swap") {
				p = played(t, size, p.Moves()[0], swap)
			}
			mover := p.Turn()
			if err := p.Play(move); err != nil {
				rt.Fatal(err)
			}
			winner, over := p.Winner()
			if over != joined(p, mover) || over && winner != mover {
				rt.Fatalf("winner %v, over %v on\n%v", winner, over, p)
			}
			if decoded, err := Decode(p.Encode()); err != nil || decoded.String() != p.String() {
				rt.Fatalf("decoded %v, %v from\n%v", decoded, err, p)
			}
			if over {
				return
			}
		}
		rt.Fatalf("a full board has no winner:\n%v", p)
	})
}

func TestCloneSharesNothing(t *testing.T) {
	p := played(t, 2, Place(0, 0), Place(0, 1))
	if err := p.Clone().Play(Place(1, 0)); err != nil {
		t.Fatal(err)
	}
	err := p.Play(Place(1, 1))
	if _, over := p.Winner(); err != nil || over || p.Vacant() != 1 {
		t.Errorf("error %v, over %v on\n%v", err, over, p)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(played(f, 3, Place(1, 2), swap, Place(0, 0)).Encode())
	f.Add(played(f, MaxSize, Place(MaxSize-1, MaxSize-1)).Encode())
	f.Add([]byte{3, 0x80})
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Decode(data)
		if err != nil {
			return
		}
		if again, err := Decode(p.Encode()); err != nil || again.String() != p.String() {
			t.Errorf("decoded %v, %v from\n%v", again, err, p)
		}
	})
}
