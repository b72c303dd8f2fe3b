package check

import (
	"testing"
	"time"

	"agon/internal/wire"
	"agon/league/internal/gamedef"
)

func TestAnAnswerThatWaitsIsNotLate(t *testing.T) {
	ours, theirs, err := socketPair()
	if err != nil {
		t.Fatal(err)
	}
	defer theirs.Close()
	tap := newTap(gamedef.Plain, nil)
	tap.Stream = ours
	conn := wire.New(t.Context(), tap, 100)
	defer conn.Close()
	theirs.Write([]byte("wild\n"))
	if line, err := conn.ReadLine(time.Now().Add(-time.Second)); line != "wild" || err != nil {
		t.Errorf("read %q, %v", line, err)
	}
}
