// Package hub holds what all referees share: seats, faults and results. Each
// game's referee is in a package below this one.
package hub

import (
	"context"
	"errors"
	"slices"
	"time"

	"agon/game"
	"agon/internal/wire"
	"agon/ipc"
)

// A Seat is one player's place at a game.
type Seat struct {
	Name   string
	Stream wire.Stream // a socket, or a child's pipes
}

// A Referee plays one game, with its settings already bound, on streams on
// which nothing has been said. It may close them; the caller does in any case.
// A player's failure is a Fault in the result. An error means that ctx was
// cancelled or that we failed, and then the game counts for nobody.
type Referee func(ctx context.Context, seats []Seat) (Result, error)

// A FaultKind says how a player failed.
type FaultKind string

// The kinds of fault. They are stored and printed, so their text is fixed.
const (
	FaultStart      FaultKind = "start"      // could not be run
	FaultDisconnect FaultKind = "disconnect" // crashed, left or never connected
	FaultTimeout    FaultKind = "timeout"    // did not answer, or read, in time
	FaultProtocol   FaultKind = "protocol"   // sent something that is no message here
	FaultIllegal    FaultKind = "illegal"    // made a move that the rules forbid
	FaultLimit      FaultKind = "limit"      // used too much memory or disk, or too many threads
)

// A Fault is a player's failure.
type Fault struct {
	Kind   FaultKind `json:"kind"`
	Reason string    `json:"reason"` // one line; a peer's text in it is quoted
}

func (f *Fault) Error() string { return string(f.Kind) + ": " + f.Reason }

// Blame turns an error from a wire.Conn into the peer's fault, with doing (as
// in "waiting for a move") leading the reason. A *Fault is returned as it is.
// For any other error, which is not the peer's doing, Blame returns nil.
func Blame(err error, doing string) *Fault {
	if fault, ok := errors.AsType[*Fault](err); ok {
		return fault
	}
	var kind FaultKind
	switch {
	case errors.Is(err, wire.ErrTimeout):
		kind = FaultTimeout
	case errors.Is(err, wire.ErrClosed):
		kind = FaultDisconnect
	case errors.Is(err, wire.ErrTooLong):
		kind = FaultProtocol
	default:
		return nil
	}
	return &Fault{kind, doing + ": " + err.Error()}
}

// A Result is a finished game.
type Result struct {
	Seats  []SeatResult `json:"seats"`
	Record game.Record  `json:"record"` // empty if a player never joined
	// Guards lists what kept the bots apart, where a tournament ran them.
	Guards []Guard `json:"guards,omitempty"`
}

// A Guard is the name of one protection, as agon doctor prints it.
type Guard string

// A SeatResult is how one seat fared.
type SeatResult struct {
	Score int64 `json:"score"` // in the game's own points
	// Place orders the seats that have no fault: lower is better, and equal
	// places tie. When a fault cuts a game short, the others all tie.
	Place int    `json:"place"`
	Fault *Fault `json:"fault,omitempty"`

	// Turns and TimeLeft are filled by referees that keep a game clock.
	Turns    int           `json:"turns,omitempty"`
	TimeLeft time.Duration `json:"time_left,omitempty"`

	// The rest is filled when the hub ran the player itself.
	CPU        time.Duration `json:"cpu,omitempty"`
	PeakMemory int64         `json:"peak_memory,omitempty"` // bytes
	Log        []byte        `json:"log,omitempty"`         // capped
	Exit       *ipc.Exit     `json:"-"`                     // nil if it had to be killed
}

// An Outcome is a game's result from one seat's point of view.
type Outcome string

// The outcomes. They are stored and printed, so their text is fixed.
const (
	Win  Outcome = "win"
	Draw Outcome = "draw"
	Loss Outcome = "loss"
)

// PlaceByScore sets each seat's place to the number of seats that outscored it.
func (r Result) PlaceByScore() {
	for i := range r.Seats {
		r.Seats[i].Place = 0
		for _, other := range r.Seats {
			if other.Score > r.Seats[i].Score {
				r.Seats[i].Place++
			}
		}
	}
}

// HasFault reports whether any seat has a fault.
func (r Result) HasFault() bool {
	return slices.ContainsFunc(r.Seats, func(seat SeatResult) bool { return seat.Fault != nil })
}

// Beats reports whether seat a finished ahead of seat b. A seat with a fault
// is behind every seat without one.
func (r Result) Beats(a, b int) bool {
	first, second := r.Seats[a], r.Seats[b]
	return first.Fault == nil && (second.Fault != nil || first.Place < second.Place)
}

// Outcome is Win for a seat that beat all the others, Draw for one that shares
// the lead, and Loss for one that is behind or has a fault.
func (r Result) Outcome(seat int) Outcome {
	if r.Seats[seat].Fault != nil {
		return Loss
	}
	outcome := Win
	for other := range r.Seats {
		switch {
		case r.Beats(other, seat):
			return Loss
		case other != seat && !r.Beats(seat, other):
			outcome = Draw
		}
	}
	return outcome
}
