// Package match plays one game between untrusted programs. It starts each
// under its limits, gives it a listener or pipes of its own, calls the
// referee, charges every seat that failed, and leaves nothing running.
package match

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"agon/hub"
	"agon/internal/pause"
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
	// Port, if set, is its seat's port inside the machine that its plan gives it.
	Port settings.Port
	// Unfit, if set, is why the player is not expected to start. It becomes
	// the reason if the player does fail before it has said anything.
	Unfit string
	// Plan says how to run it, given its listener's port (0 with Pipes).
	Plan func(port settings.Port) (keeper.Plan, error)
	// Log, if set, receives what SeatResult.Log will hold: the start of the
	// player's output as it comes and, if that is capped, its end afterwards.
	Log io.Writer
}

// Options bound the waits before and after a game. Zero means the default.
type Options struct {
	ConnectTime time.Duration // for a player to connect, or to begin reading its stdin
	ExitTime    time.Duration // for it to exit after the game, before SIGKILL
	LogLimit    int           // bytes kept of a player's output; default 1 MiB
	// SplitLog reads stdout apart from stderr, so that the last line of stderr
	// is known. In the log, the two then alternate only roughly in order.
	SplitLog bool
	Keepers  *keeper.Pool // if set, saves starting a keeper for each player
	// PlayOn is for a game that can go on after a fault. The referee is called
	// even if a player cannot start, and closing a seat's stream ends its player.
	PlayOn bool
}

// Play runs one game. Without PlayOn, if a player cannot start or does not connect,
// the referee is not called and the result has no record. A player that sampling
// finds over a limit is killed and gets a hub.FaultLimit. When one dies on its
// own, its fault's reason gives its status and its last line of stderr.
//
// An error is our failure or ctx's cancellation, and nobody's loss.
func Play(ctx context.Context, players []Player, referee hub.Referee, options Options) (hub.Result, error) {
	options = options.withDefaults()
	defer pause.Watch()()
	entrants := make([]*entrant, len(players))
	errs := make([]error, len(players))
	each(entrants, func(i int) {
		entrants[i] = &entrant{Player: players[i], options: options}
		errs[i] = entrants[i].join(ctx)
	})

	result, err := hub.Result{Seats: make([]hub.SeatResult, len(players))}, errors.Join(errs...)
	exitBy := time.Now()
	if seats, all := seated(ctx, entrants); err == nil && all {
		if result, err = referee(ctx, seats); err == nil {
			exitBy = time.Now().Add(options.ExitTime)
		}
	}
	if err != nil {
		result.Seats = make([]hub.SeatResult, len(players))
	}
	each(entrants, func(i int) { errs[i] = entrants[i].leave(ctx, exitBy, &result.Seats[i]) })
	if ctx.Err() != nil {
		// The signal that cancelled us may have reached the players too.
		return hub.Result{}, ctx.Err()
	}
	if err = errors.Join(err, errors.Join(errs...)); err != nil {
		return hub.Result{}, err
	}
	judge(entrants, result.Seats)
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

func seated(ctx context.Context, entrants []*entrant) (seats []hub.Seat, all bool) {
	for _, e := range entrants {
		seat := hub.Seat{Name: e.Name}
		switch stream := (settlingStream{e.stream, ctx}); {
		case e.stream == nil && !e.options.PlayOn:
			return nil, false
		case e.stream == nil:
			seat.Stream = emptySeat{}
		case e.options.PlayOn:
			seat.Stream = endingStream{stream, e.options.ExitTime}
		default:
			seat.Stream = stream
		}
		seats = append(seats, seat)
	}
	return seats, true
}
