package hex

import (
	"context"
	"errors"
	"io"
	"net"
	"testing"

	"agon/game"
	"agon/game/hex"
	"agon/hub"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// scripted returns a seat whose agent sends the moves and ignores what it hears.
func scripted(moves ...hex.Move) hub.Seat {
	ours, theirs := net.Pipe()
	go io.Copy(io.Discard, theirs)
	go func() {
		for _, move := range moves {
			packet := move.Packet()
			theirs.Write(packet[:])
		}
	}()
	return hub.Seat{Stream: ours}
}

func TestResultHoldsScoresAndTheLegalMoves(t *testing.T) {
	seats := []hub.Seat{scripted(hex.Place(1, 2), hex.Place(1, 2)), scripted(hex.Move{Swap: true})}
	result, err := Play(t.Context(), seats, Defaults())
	if err != nil {
		t.Fatal(err)
	}
	black, white := result.Seats[hex.Black], result.Seats[hex.White]
	if black.Fault == nil || black.Fault.Kind != hub.FaultIllegal || black.Score != 0 || white.Score != 1 || result.Outcome(1) != hub.Win {
		t.Errorf("seats are %+v", result.Seats)
	}
	if want := `{"size":11,"moves":["1,2","swap"]}`; string(result.Record) != want {
		t.Errorf("the record is %s", result.Record)
	}
}

func TestCancellationIsNobodysFault(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := Defaults()
	settings.Watch = func(game.Step) { cancel() }
	if _, err := Play(ctx, []hub.Seat{scripted(), scripted()}, settings); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBadSettingsAreErrors(t *testing.T) {
	for name, test := range map[string]struct {
		seats    int
		settings Settings
	}{
		"three seats": {3, Defaults()},
		"no board":    {2, Settings{Seconds: 1}},
		"no time":     {2, Settings{Size: 11}},
	} {
		if _, err := Play(t.Context(), make([]hub.Seat, test.seats), test.settings); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
