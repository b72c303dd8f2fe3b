// Package match plays one game between untrusted programs. It starts each
// under its limits, gives it a listener or pipes of its own, samples it, calls
// the referee, and leaves nothing running.
package match

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"agon/hub"
	"agon/internal/settings"
	"agon/ipc/keeper"
)

// Host is the address on which every player's listener is.
const Host = "127.0.0.1"

// The defaults of Options.
const (
	ConnectTime = 10 * time.Second
	ExitTime    = 500 * time.Millisecond
)

// A Player is a program to seat.
type Player struct {
	Name string
	// Pipes seats the player on its stdin and stdout instead of a socket.
	Pipes bool
	// Plan says how to run it, given its listener's port (0 with Pipes).
	Plan func(port settings.Port) (keeper.Plan, error)
	// Log, if set, receives what SeatResult.Log will hold: the start of the
	// player's output as it comes and, if that is capped, its end afterwards.
	Log io.Writer
}

// Options bound the waits before and after a game. Zero means the default.
type Options struct {
	ConnectTime time.Duration // for a player to connect
	ExitTime    time.Duration // for it to exit after the game, before SIGKILL
	LogLimit    int           // bytes kept of a player's output; default 1 MiB
	Keepers     *keeper.Pool  // if set, saves starting a keeper for each player
}

// Play runs one game. If a player cannot start or does not connect, the
// referee is not called and the result has no record. A player that sampling
// finds over a limit is killed and gets a hub.FaultLimit. When one dies on its
// own, its fault's reason gives its status and the limits in force.
//
// An error is our failure or ctx's cancellation, and nobody's loss.
func Play(ctx context.Context, players []Player, referee hub.Referee, options Options) (hub.Result, error) {
	options = options.withDefaults()
	entrants := make([]*entrant, len(players))
	errs := make([]error, len(players))
	each(entrants, func(i int) {
		entrants[i] = &entrant{Player: players[i], keepers: options.Keepers}
		errs[i] = entrants[i].join(ctx, options)
	})

	result, err := hub.Result{Seats: make([]hub.SeatResult, len(players))}, errors.Join(errs...)
	exitBy := time.Now()
	if seats, all := seated(entrants); err == nil && all {
		if result, err = referee(ctx, seats); err == nil {
			exitBy = time.Now().Add(options.ExitTime)
		}
	}
	if err != nil {
		result.Seats = make([]hub.SeatResult, len(players))
	}
	each(entrants, func(i int) { errs[i] = entrants[i].leave(exitBy, &result.Seats[i]) })
	if ctx.Err() != nil {
		// The signal that cancelled us may have reached the players too.
		return hub.Result{}, ctx.Err()
	}
	if err = errors.Join(err, errors.Join(errs...)); err != nil {
		return hub.Result{}, err
	}
	return result, nil
}

func (o Options) withDefaults() Options {
	o.ConnectTime = cmp.Or(o.ConnectTime, ConnectTime)
	o.ExitTime = cmp.Or(o.ExitTime, ExitTime)
	o.LogLimit = cmp.Or(o.LogLimit, 1<<20)
	return o
}

func each(entrants []*entrant, do func(i int)) {
	var group sync.WaitGroup
	for i := range entrants {
		group.Go(func() { do(i) })
	}
	group.Wait()
}

func seated(entrants []*entrant) (seats []hub.Seat, all bool) {
	for _, e := range entrants {
		if e.stream == nil {
			return nil, false
		}
		seats = append(seats, hub.Seat{Name: e.Name, Stream: e.stream})
	}
	return seats, true
}
