package match

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"agon/hub"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/wire"
	"agon/ipc"
	"agon/ipc/keeper"
)

// acceptSlice is how often a wait for a connection looks at the player.
const acceptSlice = 10 * time.Millisecond

// An entrant is a player and all that is held for it during one game.
type entrant struct {
	Player
	keepers *keeper.Pool
	limits  keeper.Limits
	// The listener stays open all game, so that no other seat gets its port.
	listener *net.TCPListener
	stream   wire.Stream // nil until it has joined
	absent   *hub.Fault  // why it has not
	kept     *keeper.Kept
	log      *capture
	breach   func() *hub.Fault // the limit that it passed before its game ended
	meter    *meter
}

// join starts the player and waits for its connection. Whatever happens,
// leave must follow.
func (e *entrant) join(ctx context.Context, options Options) error {
	err := e.start(ctx, options.LogLimit)
	if bad, ok := errors.AsType[*keeper.StartError](err); ok {
		e.absent = &hub.Fault{Kind: hub.FaultStart, Reason: bad.Reason}
		return nil
	}
	if err != nil || e.Pipes {
		return err
	}
	return e.accept(ctx, options.ConnectTime)
}

func (e *entrant) start(ctx context.Context, logLimit int) (err error) {
	var stderr *os.File
	if e.log, stderr, err = startCapture(logLimit, e.Log); err != nil {
		return err
	}
	defer stderr.Close()
	if e.Pipes {
		return e.startOnPipes(ctx, stderr)
	}
	if e.listener, err = tcp.Listen(tcp.Address(Host, 0)); err != nil {
		return err
	}
	null, err := os.Open(os.DevNull)
	if err != nil {
		return err
	}
	defer null.Close()
	return e.run(ctx, settings.Port(e.listener.Addr().(*net.TCPAddr).Port), null, stderr, stderr)
}

func (e *entrant) startOnPipes(ctx context.Context, stderr *os.File) error {
	ours, theirs, err := ipc.Stdio()
	if err != nil {
		return err
	}
	defer theirs.Close()
	if err := e.run(ctx, 0, theirs.In, theirs.Out, stderr); err != nil {
		ours.Close()
		return err
	}
	e.sit(ours)
	return nil
}

func (e *entrant) run(ctx context.Context, port settings.Port, stdin, stdout, stderr *os.File) error {
	plan, err := e.Plan(port)
	if err != nil {
		return err
	}
	if e.kept, err = e.keepers.Start(ctx, plan, stdin, stdout, stderr); err != nil {
		return err
	}
	e.limits = plan.Limits
	e.meter = startMeter(e.kept, plan.Limits)
	e.breach = sync.OnceValue(e.meter.breach)
	return nil
}

func (e *entrant) accept(ctx context.Context, patience time.Duration) error {
	deadline := time.Now().Add(patience)
	for ctx.Err() == nil {
		// One more accept follows either of these, since a player may have
		// connected just before.
		gone, late := isClosed(e.kept.Exited()), time.Now().After(deadline)
		e.listener.SetDeadline(time.Now().Add(acceptSlice))
		conn, err := e.listener.AcceptTCP()
		switch {
		case err == nil:
			e.sit(conn)
			return nil
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return err
		case gone:
			e.absent = &hub.Fault{Kind: hub.FaultDisconnect, Reason: "did not connect"}
			return nil
		case late:
			e.absent = &hub.Fault{Kind: hub.FaultDisconnect, Reason: fmt.Sprintf("did not connect within %v", patience)}
			return nil
		}
	}
	return ctx.Err()
}

func (e *entrant) sit(c channel) { e.stream = seatStream{c, func() { e.breach() }} }

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// leave ends the player and adds what we know of it to its result.
func (e *entrant) leave(exitBy time.Time, seat *hub.SeatResult) (err error) {
	if e.stream != nil {
		e.stream.Close()
	}
	if e.absent != nil {
		seat.Fault = e.absent
	}
	if e.kept != nil {
		err = e.end(exitBy, seat)
	}
	if e.listener != nil {
		e.listener.Close()
	}
	if e.log != nil {
		seat.Log = e.log.finish()
	}
	return err
}

func (e *entrant) end(exitBy time.Time, seat *hub.SeatResult) error {
	inGame := e.breach()
	e.kept.Wait(exitBy)
	peak := e.meter.stop() // before the keeper goes to another player
	report, err := e.kept.End(exitBy)
	seat.CPU, seat.PeakMemory = report.CPU, max(peak, report.MaxRSS)
	if !report.Killed {
		seat.Exit = &report.Exit
	}
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", e.Name, err)
	case inGame != nil:
		seat.Fault = inGame
	case seat.Fault != nil && seat.Fault.Kind == hub.FaultDisconnect && !report.Killed:
		seat.Fault = &hub.Fault{
			Kind:   hub.FaultDisconnect,
			Reason: fmt.Sprintf("%s; it %v (limits: %v)", seat.Fault.Reason, report.Exit, e.limits),
		}
	}
	return nil
}
