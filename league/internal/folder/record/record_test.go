package record

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game"
)

func frames(record game.Record) (all []Frame, err error) {
	err = Replay(record, func(step game.Step) bool {
		all = append(all, step.Position.(Position).Frame)
		return true
	})
	return all, err
}

func TestFramesComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.Make[Frame](), 1, 5).Draw(t, "frames")
		var w Writer
		for _, frame := range want {
			w.Add(frame)
		}
		if got, err := frames(w.Finish([]int64{1, 0}, []byte{1})); err != nil || !slices.Equal(got, want) {
			t.Fatal(got, err)
		}
	})
}

func TestALargeRecordComesBackWhole(t *testing.T) {
	var w Writer
	var want []Frame
	for i := range 500 {
		want = append(want, Frame{Text: strings.Repeat("x", 3*i), Caption: strconv.Itoa(i)})
		w.Add(want[i])
	}
	if got, err := frames(w.Finish(nil, nil)); err != nil || !slices.Equal(got, want) {
		t.Fatal(len(got), err)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add([]byte(new(Writer).Finish(nil, nil)))
	f.Add([]byte(`{"frames":[{"text":"a","svg":"<svg/>"}]}`))
	f.Add([]byte(`{}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if all, err := frames(data); (err == nil) != (len(all) > 0) {
			t.Fatalf("%d frames, and the error %v", len(all), err)
		}
	})
}
