// Package hex is the connector of hex-agent: it speaks the course's protocol,
// keeps the game clock and asks a thinker for moves.
package hex

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"agon/connector"
	"agon/game/hex"
	"agon/internal/hint"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/wire"
)

// agent is the connector's state during a game.
type agent struct {
	conn     *wire.Conn
	effort   settings.Effort
	opening  opening
	guest    *connector.Guest // nil for our own thinker
	colour   hex.Player
	position *hex.Position
	clock    clock
	thinker  *connector.Thinker
	filled   int // fallback's first so many cells are known to be taken
}

// play plays one game on conn, and returns the agent's colour and the winner's.
func play(ctx context.Context, conn *wire.Conn, o options, guest *connector.Guest) (colour, winner hex.Player, err error) {
	a := &agent{conn: conn, effort: o.Effort, opening: o.Opening, guest: guest}
	if o.Chosen() && guest == nil {
		a.effort = level.Effort
	}
	message, err := a.receive()
	if err != nil {
		return 0, 0, err
	}
	start, ok := message.(hex.Start)
	if !ok {
		return 0, 0, protocolError(errors.New("it did not begin with MSG_START"))
	}
	heard := time.Now()
	if err := a.prepare(start); err != nil {
		return 0, 0, err
	}
	defer a.thinker.Close()
	winner, err = a.run(ctx, heard)
	return a.colour, winner, err
}

func (a *agent) prepare(start hex.Start) (err error) {
	if a.position, err = hex.NewPosition(int(start.Size)); err != nil {
		return fmt.Errorf("cannot play this game: %w", err)
	}
	if err := a.opening.check(a.position); err != nil {
		return err
	}
	a.colour, a.clock = start.Player, newClock(start.Seconds)
	packet := start.Packet()
	setup := packet[:]
	if a.guest != nil {
		setup = a.guest.Setup
	}
	a.thinker, err = connector.Start(connector.Options{
		Setup:       setup,
		MaxPosition: hex.MaxEncodedSize,
		Threads:     a.effort.CapThreads(searchThreads(start.Threads, runtime.NumCPU())),
		Replaced:    connector.Report(program.Note),
	})
	return hint.With(err, threadsHint)
}

// run moves and listens in turn until MSG_END. heard is when MSG_START came.
func (a *agent) run(ctx context.Context, heard time.Time) (winner hex.Player, err error) {
	for {
		message, err := a.exchange(ctx, heard)
		if err != nil {
			return 0, err
		}
		heard = time.Now()
		switch message := message.(type) {
		case hex.End:
			return message.Winner, nil
		case hex.Move:
			err = a.accept(message)
		case hex.Start:
			err = errors.New("a second MSG_START")
		}
		if err != nil {
			return 0, protocolError(err)
		}
	}
}

func (a *agent) toMove() bool {
	_, over := a.position.Winner()
	return !over && a.position.Turn() == a.colour
}

func (a *agent) accept(move hex.Move) error {
	if a.toMove() {
		return errors.New("a move out of turn")
	}
	return a.position.Play(move)
}

// exchange moves if it is the agent's turn, and returns the server's next
// message. Thinking ends as soon as the server speaks or leaves.
func (a *agent) exchange(ctx context.Context, heard time.Time) (message hex.Message, err error) {
	if !a.toMove() {
		return a.receive()
	}
	thinking, stop := context.WithCancel(ctx)
	received := make(chan struct{})
	go func() {
		defer close(received)
		defer stop()
		message, err = a.receive()
	}()
	switch move, failure := a.choose(thinking, heard); {
	case failure == nil:
		a.send(move)
		a.clock.charge(time.Since(heard))
	case thinking.Err() == nil:
		a.conn.Close()
		<-received
		return nil, failure
	}
	<-received
	return message, err
}

// send plays a legal move. If the server has gone, the next read says so.
func (a *agent) send(move hex.Move) {
	a.position.Play(move)
	packet := move.Packet()
	a.conn.Write(packet[:], time.Time{})
}

// choose returns a legal move in time, whatever becomes of the thinker, on a
// clock that has run since began. Only cancellation or a guest makes it fail.
func (a *agent) choose(ctx context.Context, began time.Time) (hex.Move, error) {
	if move, ok := a.opening.next(a.position); ok {
		return move, nil
	}
	if a.guest != nil {
		return a.askGuest(ctx, began)
	}
	think, wait := a.clock.plan(a.position.Vacant())
	if think < minThink {
		return a.fallback(), nil
	}
	answer, _ := a.thinker.Ask(ctx, connector.Question{
		Position:   a.position.Encode(),
		ThinkUntil: began.Add(a.effort.CapTime(think)),
		AnswerBy:   began.Add(wait),
	})
	if ctx.Err() != nil {
		return hex.Move{}, ctx.Err()
	}
	if move, legal := a.decode(answer); legal {
		return move, nil
	}
	return a.fallback(), nil
}

func (a *agent) decode(answer []byte) (move hex.Move, legal bool) {
	var packet hex.Packet
	copy(packet[:], answer)
	message, _ := packet.Message()
	move, ok := message.(hex.Move)
	return move, ok && a.position.Check(move) == nil
}

// fallback returns the first empty cell, reading the board in lines that run
// between the agent's edges. It takes constant time on average.
func (a *agent) fallback() hex.Move {
	for size := a.position.Size(); ; a.filled++ {
		x, y := a.filled%size, a.filled/size
		if a.colour == hex.White {
			x, y = y, x
		}
		if _, taken := a.position.At(x, y); !taken {
			return hex.Place(x, y)
		}
	}
}

func (a *agent) receive() (hex.Message, error) {
	var packet hex.Packet
	if _, err := a.conn.ReadFull(packet[:], time.Time{}); err != nil {
		return nil, fmt.Errorf("lost the server before the end of the game: %w", err)
	}
	message, err := packet.Message()
	if err != nil {
		return nil, protocolError(err)
	}
	return message, nil
}

func protocolError(cause error) error {
	return hint.With(fmt.Errorf("the server broke the protocol: %w", cause),
		"check that this port is a Hex server's; see hex-protocol(7)")
}
