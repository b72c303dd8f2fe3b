// Package roundstest checks a trainer that package rounds runs.
package roundstest

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"agon/thinker/internal/rounds"
)

// Check fails unless two rounds of a stage give weights that follow from the seed
// alone, however the training is resumed.
func Check[State, Stage any](t *testing.T, trainer rounds.Trainer[State, Stage], stage Stage) {
	weights := func(seed uint64, count int, checkpoint string) []byte {
		path := filepath.Join(t.TempDir(), "weights")
		trainer.Stages = rounds.Repeat(count, stage)
		if err := trainer.Train(seed, checkpoint, path); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		return data
	}
	checkpoint, whole := filepath.Join(t.TempDir(), "checkpoint"), weights(1, 2, "")
	if first := weights(1, 1, checkpoint); bytes.Equal(first, whole) || bytes.Equal(first, weights(2, 1, "")) {
		t.Error("another round, or another seed, changes nothing")
	}
	for _, when := range []string{"halfway", "after the end"} {
		if !bytes.Equal(weights(1, 2, checkpoint), whole) {
			t.Errorf("resuming %s gives other weights", when)
		}
	}
	if trainer.Train(2, checkpoint, filepath.Join(t.TempDir(), "weights")) == nil {
		t.Error("another seed resumes the checkpoint")
	}
}
