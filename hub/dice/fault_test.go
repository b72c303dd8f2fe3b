package dice

import (
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"

	"agon/game/dice"
	"agon/hub"
)

func TestFaults(t *testing.T) {
	t.Parallel()
	fair, _ := play(t, patient, holdAt("a", 20), holdAt("b", 35), holdAt("c", 50))
	const culprit = 1
	moves, _ := part(t, fair.Record, culprit)
	endless := strings.Repeat("x", 1<<16)
	var subtests sync.WaitGroup // unlike t.Parallel, lets all time-outs run together
	defer subtests.Wait()
	for _, test := range []struct {
		client client
		kind   hub.FaultKind
		reason string
		atEnd  bool
	}{
		{says(""), hub.FaultTimeout, "waiting for AUTH: timed out after 2s", false},
		{says("AUTH b"), hub.FaultTimeout, "waiting for AUTH: timed out after 2s", false},
		{says("AUTH b\n"), hub.FaultTimeout, "waiting for ROLL or SAVE: timed out after 2s", false},
		{says(moves), hub.FaultTimeout, "waiting for BYE: timed out after 2s", true},
		{leavesAfter(""), hub.FaultDisconnect, "waiting for AUTH: connection closed", false},
		{leavesAfter("AUTH b\nROLL\n"), hub.FaultDisconnect, "waiting for ROLL or SAVE: connection closed", false},
		{leavesAfter(moves), hub.FaultDisconnect, "waiting for BYE: connection closed", true},
		{says(endless), hub.FaultProtocol, "waiting for AUTH: line too long: over 100 bytes", false},
		{says("AUTH b\n" + endless), hub.FaultProtocol, "waiting for ROLL or SAVE: line too long: over 100 bytes", false},
		{says("AUTH b\nROLL" + strings.Repeat(" ", 97) + "\n"), hub.FaultProtocol, "waiting for ROLL or SAVE: line too long: over 100 bytes", false},
		{says("ROLL\n"), hub.FaultProtocol, `expected AUTH; got "ROLL"`, false},
		{says("AUTH b\x1b\n"), hub.FaultProtocol, `a name holds only English letters and digits, not '\x1b'; got "AUTH b\x1b"`, false},
		{says("AUTH b\nroll\n"), hub.FaultProtocol, `expected ROLL or SAVE; got "roll"`, false},
		{says(moves + "BYE\n"), hub.FaultProtocol, `BYE needs three scores; got "BYE"`, true},
		{says(moves + "BYE 1 2 3\n"), hub.FaultIllegal, fmt.Sprintf("wrong scores: sent BYE 1 2 3, not BYE %d %d %d",
			fair.Seats[1].Score, fair.Seats[2].Score, fair.Seats[0].Score), true},
	} {
		subtests.Go(func() {
			t.Run(test.reason, func(t *testing.T) {
				settings := patient
				if test.kind == hub.FaultTimeout {
					settings.MoveTime = 0
				}
				result, heard := play(t, settings, holdAt("a", 20), test.client, holdAt("c", 50))
				want := hub.Fault{Kind: test.kind, Reason: test.reason}
				if got := result.Seats[culprit].Fault; got == nil || *got != want || result.Seats[0].Fault != nil || result.Seats[2].Fault != nil {
					t.Fatalf("seats %+v with %v, want only %v", result.Seats, got, &want)
				}
				wantOutcomes := "draw loss draw"
				if test.atEnd && fair.Outcome(culprit) == hub.Loss {
					wantOutcomes = outcomes(fair)
				}
				if outcomes(result) != wantOutcomes {
					t.Errorf("outcomes %q, want %q", outcomes(result), wantOutcomes)
				}
				if got := lastLine(heard[culprit]); got != "ERR "+test.reason+"\n" {
					t.Errorf("the culprit heard %q", got)
				}
				if got := lastLine(heard[0]); !strings.HasPrefix(got, "ERR Opponent ") || !strings.Contains(got, test.reason[:20]) {
					t.Errorf("an opponent heard %q", got)
				}
			})
		})
	}
}

func TestPlayerWhoNeverReads(t *testing.T) {
	t.Parallel()
	seats := make([]hub.Seat, dice.Players)
	var playing sync.WaitGroup
	defer playing.Wait()
	for i := range seats {
		ours, theirs := net.Pipe() // no buffer: a write waits for its reader
		seats[i].Stream = ours
		defer theirs.Close()
		playing.Go(func() {
			if i < 2 {
				holdAt("good", 35)(theirs)
				return
			}
			theirs.Read(make([]byte, dice.MaxLine))
			io.WriteString(theirs, "AUTH deaf\n")
		})
	}
	result, err := Play(t.Context(), seats, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(result.Seats[2].Fault); got != "timeout: does not read its messages: timed out" || outcomes(result) != "draw draw loss" {
		t.Errorf("fault %s, outcomes %s", got, outcomes(result))
	}
}

func TestRoundsRunOut(t *testing.T) {
	passer := says("AUTH idle\n" + strings.Repeat("SAVE\n", 200))
	result, heard := play(t, patient, passer, passer, passer)
	for seat, all := range heard {
		if turns := strings.Count(all, "TURN 0"); turns != 100 || lastLine(all) != "ERR No winner after 100 rounds\n" {
			t.Errorf("seat %d had %d turns, and then heard %q", seat, turns, lastLine(all))
		}
	}
	if outcomes(result) != "draw draw draw" {
		t.Errorf("outcomes %s", outcomes(result))
	}
}
