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

// A deadlineStream accepts every write, and remembers its last read deadline.
type deadlineStream struct {
	standIn
	deadline time.Time
}

func (s *deadlineStream) SetReadDeadline(deadline time.Time) error {
	s.deadline = deadline
	return nil
}

func TestTheTapsDelaysAreOffTheClock(t *testing.T) {
	const message = "dowhat\n" // split into four pieces
	for delivery, least := range map[gamedef.Delivery]time.Duration{gamedef.Split: 4 * pieceGap, gamedef.Joined: joinTime} {
		stream, tap, deadline := &deadlineStream{}, newTap(delivery, nil), time.Now()
		tap.Stream = stream
		tap.Write([]byte(message))
		tap.SetReadDeadline(deadline)
		if added := stream.deadline.Sub(deadline); added < least {
			t.Errorf("delivery %d added %v to the clock, want at least %v", delivery, added, least)
		}
	}
}
