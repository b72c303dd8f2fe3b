package hub

import (
	"fmt"
	"testing"
)

func TestOutcomes(t *testing.T) {
	fault := &Fault{Kind: FaultTimeout}
	for want, seats := range map[string][]SeatResult{
		"[loss win]":       {{Score: 1}, {Score: 2}},
		"[draw draw loss]": {{Score: 2}, {Score: 2}, {Score: 1}},
		"[win loss]":       {{Score: 1}, {Score: 2, Fault: fault}},
		"[loss loss]":      {{Fault: fault}, {Fault: fault}},
	} {
		result := Result{Seats: seats}
		result.PlaceByScore()
		var got []Outcome
		for seat := range seats {
			got = append(got, result.Outcome(seat))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%v, want %s", got, want)
		}
	}
}
