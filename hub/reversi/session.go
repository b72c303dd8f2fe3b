package reversi

import (
	"context"
	"errors"
	"strings"
	"time"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/wire"
)

// keepAlive is the time between two WAITs.
const keepAlive = time.Second

const (
	// maxReadWait bounds the time that one client can add to a game's pauses by
	// not reading, since that time is on nobody's clock.
	maxReadWait = 10 * time.Second
	readPoll    = 20 * time.Millisecond
)

// A session is the server's side of one connection. One goroutine drives it;
// others may call only cancel and probe.
type session struct {
	dialect
	ctx    context.Context
	cancel context.CancelFunc
	conn   *wire.Conn
	probed chan struct{}

	table      *Table // set once the client has a seat
	color      reversi.Color
	quietUntil time.Time     // the end of the current pause; zero if there is none
	readWait   time.Duration // added to pauses so far
}

func newSession(ctx context.Context, stream wire.Stream, d dialect) *session {
	ctx, cancel := context.WithCancel(ctx)
	return &session{dialect: d, ctx: ctx, cancel: cancel, conn: wire.New(ctx, stream, reversi.MaxLine), probed: make(chan struct{}, 1)}
}

// probe brings an idle session's next WAIT forward.
func (s *session) probe() {
	select {
	case s.probed <- struct{}{}:
	default:
	}
}

func frame(lines ...string) []byte { return []byte(strings.Join(lines, "\n") + "\n") }

// pause delays the next line, so that it reaches the client in a read of its own.
func (s *session) pause() { s.quietUntil = time.Now().Add(s.pace) }

// send writes lines. Some clients lose lines unless the first of several comes
// in a read of its own, so a pause follows it.
func (s *session) send(lines ...string) error {
	if len(lines) > 1 && s.pace > 0 {
		if err := s.write(lines[:1]); err != nil {
			return err
		}
		s.pause()
		lines = lines[1:]
	}
	return s.write(lines)
}

// finishPause waits until the current pause, if any, is over. On a busy machine
// a client may get no core for the whole of it, so it lasts until the client
// has read the line before, or has used up maxReadWait.
func (s *session) finishPause() {
	if s.quietUntil.IsZero() || s.pace == 0 {
		return
	}
	s.sleep(time.Until(s.quietUntil))
	s.quietUntil = time.Time{}
	for s.readWait < maxReadWait && s.ctx.Err() == nil && s.conn.PeerHasUnread() {
		s.sleep(readPoll)
		s.readWait += readPoll
	}
}

func (s *session) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.ctx.Done():
	}
}

func (s *session) write(lines []string) error {
	s.finishPause()
	if err := s.conn.Write(frame(lines...), wire.After(s.replyTime)); err != nil {
		return refusalFor(err, "sending to the client")
	}
	return nil
}

// read returns the line that is due, which what describes for a fault.
func (s *session) read(what string, deadline time.Time) (string, error) {
	line, err := s.conn.ReadLine(deadline)
	if err != nil {
		return "", refusalFor(err, "waiting for "+what)
	}
	return line, nil
}

// expect reads a line that never varies.
func (s *session) expect(want string, deadline time.Time) error {
	line, err := s.read(want, deadline)
	if err == nil && line != want {
		return violation(reversi.Unexpected(line, want))
	}
	return err
}

// play runs a seated client's game up to the last line.
func (s *session) play() error {
	idle := time.NewTimer(keepAlive)
	defer idle.Stop()
	for {
		var err error
		switch view, changed := s.table.snapshot(); {
		case view.Stage == Ended:
			return ErrEnded
		case view.Stage == Over:
			ending := reversi.Ending{Board: view.Position.Board, Verdict: view.Verdict()}
			return s.send(ending.Lines(s.protocol, [2]string{view.Players[0].Name, view.Players[1].Name})...)
		case view.Position.ToMove == s.color:
			err = s.askMove(&view)
		default:
			select {
			case <-changed:
				continue
			case <-s.ctx.Done():
			case <-idle.C:
			case <-s.probed:
			}
			err = s.askAlive()
		}
		if err != nil {
			return err
		}
		idle.Reset(keepAlive)
	}
}

func (s *session) askAlive() error {
	if err := s.send(reversi.LineWait); err != nil {
		return err
	}
	return s.expect(reversi.LineOKWait, wire.After(s.replyTime))
}

func (s *session) askMove(view *View) error {
	if err := s.send(reversi.MoveLines(view.MoveTime, &view.Position.Board)...); err != nil {
		return err
	}
	deadline := wire.After(view.MoveTime)
	if err := s.expect(reversi.LineThinking, wire.After(min(view.MoveTime, s.replyTime))); err != nil {
		return err
	}
	if err := s.send(reversi.LineOKThink); err != nil {
		return err
	}
	line, err := s.read("PLAY within "+view.MoveTime.String(), deadline)
	if err != nil {
		return err
	}
	chain, err := reversi.ParsePlay(line)
	if err != nil {
		return violation(err)
	}
	if err := s.table.play(chain); err != nil {
		return refuse(hub.FaultIllegal, "Invalid position.", err.Error())
	}
	defer s.pause()
	return s.send(reversi.LineMoveOK)
}

// finish says the last word for the error that ended the session, if any,
// frees its seat and hangs up. It returns the client's fault, if it has one.
func (s *session) finish(err error) *hub.Fault {
	defer s.cancel()
	var fault *hub.Fault
	var last []byte
	if r, ok := errors.AsType[*refusal](err); ok {
		fault, last = &r.fault, frame(r.line())
	} else if err != nil {
		last = frame(reversi.RefusalLine("The game was ended by the server"))
	}
	if s.table != nil {
		// First, so that a client that reconnects on its refusal finds the seat free.
		s.table.vacate(s.color, fault)
	}
	s.conn.Hangup(last)
	return fault
}

// A refusal is a client's fault, and how the server begins to tell it so.
type refusal struct {
	fault   hub.Fault
	heading string
}

func refuse(kind hub.FaultKind, heading, reason string) error {
	return &refusal{hub.Fault{Kind: kind, Reason: reason}, heading}
}

func (r *refusal) Error() string { return r.fault.Error() }

func (r *refusal) line() string { return reversi.RefusalLine(r.heading + " " + r.fault.Reason) }

func violation(err error) error { return refuse(hub.FaultProtocol, "Protocol error:", err.Error()) }

// refusalFor turns a connection's error into a refusal, unless it is our own doing.
func refusalFor(err error, doing string) error {
	switch fault := hub.Blame(err, doing); {
	case fault == nil:
		return err
	case fault.Kind == hub.FaultTimeout:
		return refuse(fault.Kind, "TIMEOUT", fault.Reason)
	default:
		return refuse(fault.Kind, "Protocol error:", fault.Reason)
	}
}
