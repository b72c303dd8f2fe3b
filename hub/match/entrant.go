package match

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/internal/pause"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/ipc"
	"agon/ipc/keeper"
)

// acceptSlice is how often a wait for a connection looks at the player.
const acceptSlice = 10 * time.Millisecond

// An entrant is a player and all that is held for it during one game.
type entrant struct {
	Player
	options Options
	// The listener stays open all game, so that no other seat gets its port.
	listener *net.TCPListener
	port     settings.Port
	stream   *seatStream // nil until it has joined
	absent   *hub.Fault  // why it has not
	kept     *keeper.Kept
	log      *capture
	report   keeper.Report // once it has left
}

// join starts the player and waits for its connection. Whatever happens,
// leave must follow.
func (e *entrant) join(ctx context.Context) error {
	err := e.start(ctx)
	if bad, ok := errors.AsType[*keeper.StartError](err); ok {
		e.absent = &hub.Fault{Kind: hub.FaultStart, Reason: bad.Reason}
		return nil
	}
	if err != nil || e.Pipes {
		return err
	}
	return e.accept(ctx)
}

func (e *entrant) start(ctx context.Context) error {
	pipes := 1
	if e.options.SplitLog && !e.Pipes {
		pipes++
	}
	log, outputs, err := startCapture(pipes, e.options.LogLimit, e.Log)
	for _, output := range outputs {
		defer output.Close()
	}
	if e.log = log; err != nil {
		return err
	}
	if e.Pipes {
		return e.startOnPipes(ctx, outputs[0])
	}
	return e.startOnSocket(ctx, outputs[0], outputs[pipes-1])
}

func (e *entrant) startOnPipes(ctx context.Context, stderr *os.File) error {
	ours, theirs, err := ipc.Stdio()
	if err != nil {
		return err
	}
	defer theirs.Close()
	if err := e.run(ctx, theirs.In, theirs.Out, stderr); err != nil {
		ours.Close()
		return err
	}
	e.stream = &seatStream{channel: ours, stdin: ours.Out, kept: e.kept, startBy: time.Now().Add(e.options.ConnectTime)}
	return nil
}

func (e *entrant) startOnSocket(ctx context.Context, stdout, stderr *os.File) (err error) {
	if e.port = e.Port; e.port == 0 {
		if e.listener, err = tcp.Listen(tcp.Address(Host, 0)); err != nil {
			return err
		}
		e.port = settings.Port(e.listener.Addr().(*net.TCPAddr).Port)
	}
	null, err := os.Open(os.DevNull)
	if err != nil {
		return err
	}
	defer null.Close()
	if err := e.run(ctx, null, stdout, stderr); err != nil || e.listener != nil {
		return err
	}
	if e.kept.Listener == nil {
		return errors.New("the listener in the player's machine did not reach us")
	}
	defer e.kept.Listener.Close()
	listener, err := net.FileListener(e.kept.Listener)
	e.listener, _ = listener.(*net.TCPListener)
	return err
}

func (e *entrant) run(ctx context.Context, stdin, stdout, stderr *os.File) error {
	plan, err := e.Plan(e.port)
	if err == nil {
		e.kept, err = e.options.Keepers.Start(ctx, plan, stdin, stdout, stderr)
	}
	return err
}

func (e *entrant) accept(ctx context.Context) error {
	for began := time.Now(); ctx.Err() == nil; {
		// One more accept follows either of these, since a player may have
		// connected just before.
		gone, late := isClosed(e.kept.Exited()), time.Since(began)-pause.Since(began) > e.options.ConnectTime
		gone = gone && waitingToConnect(e.listener) == 0
		e.listener.SetDeadline(time.Now().Add(acceptSlice))
		conn, err := e.listener.AcceptTCP()
		reason := "did not connect to " + tcp.Address(Host, e.port)
		switch {
		case err == nil:
			e.stream = &seatStream{channel: conn, kept: e.kept}
			return nil
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return err
		case gone:
			e.absent = &hub.Fault{Kind: hub.FaultDisconnect, Reason: reason}
			return nil
		case late && waitingToConnect(e.listener) == 0:
			e.absent = &hub.Fault{Kind: hub.FaultDisconnect, Reason: fmt.Sprintf("%s within %v", reason, e.options.ConnectTime)}
			return nil
		}
	}
	return ctx.Err()
}

// waitingToConnect counts the connections that have not been accepted. After
// a pause, an accept can find its deadline gone before it has looked.
func waitingToConnect(listener *net.TCPListener) (count uint32) {
	if raw, err := listener.SyscallConn(); err == nil {
		raw.Control(func(fd uintptr) {
			if info, err := unix.GetsockoptTCPInfo(int(fd), unix.IPPROTO_TCP, unix.TCP_INFO); err == nil {
				count = info.Unacked // which is what a listener reports there
			}
		})
	}
	return count
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// leave ends the player and adds what it used to its result.
func (e *entrant) leave(ctx context.Context, exitBy time.Time, seat *hub.SeatResult) (err error) {
	if e.stream != nil {
		settlingStream{e.stream, ctx}.Settle()
		e.stream.Close()
	}
	if e.absent != nil {
		seat.Fault = e.absent
	}
	if e.kept != nil {
		if e.report, err = e.kept.End(exitBy); err != nil {
			err = fmt.Errorf("%s: %w", e.Name, err)
		}
		seat.CPU, seat.PeakMemory = e.report.CPU, max(e.report.Peak, e.report.MaxRSS)
		if !e.report.Killed {
			seat.Exit = &e.report.Exit
		}
	}
	if e.listener != nil {
		e.listener.Close()
	}
	if e.log != nil {
		seat.Log = e.log.finish()
	}
	return err
}
