package queue

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
)

// A worker that dies takes all its games with it, and the venue cannot tell
// which of them was the cause. So a game that has lost sharedLosses workers is
// played alone from then on, and is given up when it has lost maxLosses.
const (
	sharedLosses = 2
	maxLosses    = 4
)

// onBegin answers a worker that is about to play.
func (v *Venue) onBegin(msg *nats.Msg) {
	var b beginRequest
	if json.Unmarshal(msg.Data, &b) != nil {
		msg.Respond([]byte(no))
		return
	}
	answer, message := v.permit(b, time.Now())
	if message != "" {
		v.note(message)
	}
	msg.Respond([]byte(answer))
}

// permit returns the answer, and what the user should hear of it.
func (v *Venue) permit(b beginRequest, now time.Time) (_ answer, message string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	t := v.tickets[b.Ticket]
	if t == nil {
		return no, ""
	}
	t.heard = now
	lost := 0
	for name := range t.startedBy {
		if name != b.Worker && v.roster.silent(name, now) {
			lost++
		}
	}
	switch {
	case lost >= maxLosses:
		v.settle(t)
		t.outcome <- report{Cause: causeGame, Failure: fmt.Sprintf("%d workers died while they played it; their logs may say why", lost)}
		return no, ""
	case lost >= sharedLosses && !b.Alone:
		if !t.isolated {
			message = fmt.Sprintf("game %d has lost %s: the next will play nothing beside it", t.job.Number, plural(lost, "worker"))
		}
		t.isolated = true
		return alone, message
	}
	t.startedBy[b.Worker] = true
	return yes, ""
}
