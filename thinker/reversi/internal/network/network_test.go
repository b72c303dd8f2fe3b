package network

import (
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/shape"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestWeightsFitTheShapes(t *testing.T) {
	if got := len(trained); got != len(Trained().Bytes()) {
		t.Errorf("weights.bin has %d bytes, want %d", got, len(Trained().Bytes()))
	}
	if end := starts[Shapes-1] + uint32(shape.PowerOf3(len(shapes[Shapes-1]))); end != Entries {
		t.Errorf("the shapes end at %d, want %d", end, Entries)
	}
}

func TestKernelAgreesWithThePortablePath(t *testing.T) {
	n := Trained()
	rapid.Check(t, func(t *rapid.T) {
		scatter := func() board8.Set { return board8.Set(rapid.Uint64().Draw(t, "set") * 0x9e3779b97f4a7c15) }
		filled, own := scatter(), scatter()
		filled |= scatter()
		b := board8.Board{Own: filled & own, Rival: filled &^ own}
		var c shape.Contents
		reader.Read(b, &c)
		empties, ours, theirs := countsOf(b, b.Moves())
		first, second, third, h := &n.Counts[empties], &n.Counts[ours], &n.Counts[theirs], &n.Heads[Phase(int(empties))]
		if got, want := run(&n.Entries, &c, first, second, third, h), runPortable(&n.Entries, &c, first, second, third, h); got != want {
			t.Fatalf("%x gives %d, want %d", b, got, want)
		}
	})
}
