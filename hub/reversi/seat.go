package reversi

import (
	"time"

	"agon/game/reversi"
	"agon/hub"
)

// probeTime is how long a newcomer waits to see whether the client in the
// seat that it wants has vanished.
const probeTime = 250 * time.Millisecond

// A seat is one side's place at a table, guarded by the table's mutex.
type seat struct {
	used    bool        // a client has sat here
	client  *session    // nil while the seat is free
	fault   *hub.Fault  // why the last client left, until another comes
	forfeit *time.Timer // runs while fault is set and the game goes on
}

func (s *seat) clearFault() {
	if s.forfeit != nil {
		s.forfeit.Stop()
	}
	s.fault, s.forfeit = nil, nil
}

// claim seats a client on one of the sides that it may have. An idle client's
// loss shows only at its next WAIT, so before giving up claim has that sent early.
func (t *Table) claim(client *session, sides []reversi.Color) (reversi.Color, bool) {
	giveUp := time.After(probeTime)
	for {
		_, changed := t.snapshot()
		if c, ok := t.sit(client, sides); ok || len(sides) == 0 {
			return c, ok
		}
		select {
		case <-changed:
		case <-giveUp:
			return t.sit(client, sides)
		}
	}
}

// sit takes the first of the sides that is free. If none is, it probes their clients.
func (t *Table) sit(client *session, sides []reversi.Color) (reversi.Color, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range sides {
		if t.seats[c].client != nil {
			continue
		}
		t.seats[c].client, t.seats[c].used = client, true
		if t.stage == Playing {
			t.seats[c].clearFault()
		}
		t.notifyLocked()
		return c, true
	}
	for _, c := range sides {
		t.seats[c].client.probe()
	}
	return 0, false
}

// openSides returns the sides that a client of the lobby may have.
func (t *Table) openSides(wish reversi.Wish) []reversi.Color {
	var sides []reversi.Color
	for c, planned := range t.plan.Seats {
		if !planned.Hosted && wish.Allows(reversi.Color(c)) {
			sides = append(sides, reversi.Color(c))
		}
	}
	return sides
}

// vacate frees a seat. With a fault, the side forfeits unless a client takes
// the seat again in time, or it has never had an opponent.
func (t *Table) vacate(c reversi.Color, fault *hub.Fault) {
	t.mu.Lock()
	defer t.mu.Unlock()
	defer t.notifyLocked()
	t.seats[c].client = nil
	opposed := t.seats[c.Opponent()].used || t.plan.Seats[c.Opponent()].Hosted
	if fault == nil || t.stage != Playing || !opposed {
		return
	}
	t.seats[c].fault = fault
	if t.rejoin == 0 {
		t.stage = Over
		return
	}
	t.seats[c].forfeit = time.AfterFunc(t.rejoin, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.stage == Playing && t.seats[c].fault == fault {
			t.seats[c.Opponent()].clearFault() // if it is away too, its time has not run out
			t.stage = Over
			t.notifyLocked()
		}
	})
}

// disqualify ends a game before its first move if either side has a fault.
func (t *Table) disqualify(faults [2]*hub.Fault) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for c, fault := range faults {
		if fault != nil {
			t.seats[c].fault, t.stage = fault, Over
		}
	}
	t.notifyLocked()
}

func (t *Table) hasNoClients() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.seats[reversi.Black].client == nil && t.seats[reversi.White].client == nil
}
