package dice

import (
	"cmp"
	"errors"
	"fmt"
)

// View is what a player knows when it must roll or save.
type View struct {
	// Own, Next and Previous are the saved points of the player, of the opponent
	// who plays after it and of the one who plays before it.
	Own, Next, Previous int
	// Unsaved is what the player has thrown in this turn.
	Unsaved int
}

// Encode returns the view as bytes for DecodeView. Nobody may have reached the goal.
func (v View) Encode() []byte {
	return []byte{byte(v.Own), byte(v.Next), byte(v.Previous), byte(v.Unsaved)}
}

// DecodeView reverses Encode. In a view that it returns, everybody is short of the goal.
func DecodeView(data []byte) (View, error) {
	if len(data) != 4 {
		return View{}, fmt.Errorf("a view has 4 bytes, not %d", len(data))
	}
	v := View{Own: int(data[0]), Next: int(data[1]), Previous: int(data[2]), Unsaved: int(data[3])}
	if max(v.Own+v.Unsaved, v.Next, v.Previous) >= Goal {
		return View{}, errors.New("the game is already won")
	}
	return v, nil
}

// HoldAt returns Save if the turn has reached the given points, and Roll if not.
func (v View) HoldAt(points int) Verb {
	if v.Unsaved >= points {
		return Save
	}
	return Roll
}

// Tracker follows a game from one player's messages, in which an opponent's save
// is never announced. It assumes no more than that IDs stay fixed, and learns the
// playing order by watching. The zero value is ready for a new game.
type Tracker struct {
	// Goal is the number of points that wins, which no message tells; 0 for the usual one.
	Goal int

	points  Scores // unsaved ones included
	mover   ID
	unsaved int
	highest int  // the most points that anybody has had
	started bool // whether mover means anything yet
	next    ID   // the opponent who plays after Self
}

// Observe takes note of a message from the server.
func (t *Tracker) Observe(m ServerMessage) {
	switch m.Verb {
	case Turn:
		t.moveTo(Self)
	case Thrw:
		t.moveTo(m.Thrower)
		if m.Throw.Double() {
			t.points[t.mover] -= t.unsaved
			t.unsaved = 0
		} else {
			t.points[t.mover] += m.Throw.Sum()
			t.unsaved += m.Throw.Sum()
			t.highest = max(t.highest, t.points[t.mover])
		}
	}
}

// Saved takes note of the player's own SAVE. Without it, that would go unseen
// whenever both opponents then save without throwing.
func (t *Tracker) Saved() { t.unsaved = 0 }

func (t *Tracker) moveTo(mover ID) {
	if t.started && mover == t.mover {
		return
	}
	if t.started && mover != Self && t.mover != Self {
		t.next = t.mover // one opponent hands over to the other
	}
	t.mover, t.unsaved, t.started = mover, 0, true
}

// Scores returns everybody's points, the mover's unsaved ones included.
func (t *Tracker) Scores() Scores { return t.points }

// View returns what the player knows after a TURN, as in a game to the usual
// Goal: each player lacks as many points as in the real game, or all of them if
// that is more. If play has gone on past the tracker's goal, the real one is
// taken to be the next multiple of 50.
func (t *Tracker) View() View {
	const step = 50
	goal := cmp.Or(t.Goal, Goal)
	if t.highest >= goal {
		goal = (t.highest/step + 1) * step
	}
	usual := func(points int) int { return max(0, points+Goal-goal) }
	own := usual(t.points[Self] - t.unsaved)
	return View{Own: own, Next: usual(t.points[t.next]), Previous: usual(t.points[1-t.next]), Unsaved: min(t.unsaved, Goal-1-own)}
}
