// Package hex referees Hex, and is the hex-server program.
package hex

import (
	"context"
	"errors"
	"fmt"
	"time"

	"agon/game"
	"agon/game/hex"
	"agon/hub"
	"agon/hub/internal/blame"
	"agon/internal/wire"
)

// Settings describe one game. The referee keeps the clocks; it only tells the
// agents of the other two limits, which whoever starts them must enforce.
type Settings struct {
	Size      int    `json:"size"`       // cells along a side
	Seconds   uint32 `json:"seconds"`    // each agent's clock for the whole game
	Threads   uint32 `json:"threads"`    // for each agent
	MemoryMiB uint32 `json:"memory_mib"` // for each agent

	// Watch, if set, sees the empty board and every legal move, on nobody's clock.
	Watch func(game.Step) `json:"-"`
}

// Defaults returns the course's settings.
func Defaults() Settings {
	return Settings{Size: 11, Seconds: 300, Threads: 4, MemoryMiB: 1024}
}

func (s Settings) clock() time.Duration { return time.Duration(s.Seconds) * time.Second }

// agent is one seat during a game.
type agent struct {
	conn *wire.Conn
	*hub.SeatResult
}

type referee struct {
	settings Settings
	position *hex.Position
	agents   [2]agent // by colour
}

// Play referees one game between Black, in the first seat, and White, as a
// hub.Referee does. The winner scores 1 and the loser 0.
func Play(ctx context.Context, seats []hub.Seat, settings Settings) (hub.Result, error) {
	r := &referee{settings: settings}
	if len(seats) != len(r.agents) {
		return hub.Result{}, fmt.Errorf("a game of Hex has 2 seats, not %d", len(seats))
	}
	if settings.Seconds == 0 {
		return hub.Result{}, errors.New("a game of Hex needs a clock of at least 1 second")
	}
	var err error
	if r.position, err = hex.NewPosition(settings.Size); err != nil {
		return hub.Result{}, err
	}
	result := hub.Result{Seats: make([]hub.SeatResult, len(seats))}
	for i, seat := range seats {
		result.Seats[i].TimeLeft = settings.clock()
		r.agents[i] = agent{wire.New(ctx, seat.Stream, len(hex.Packet{})), &result.Seats[i]}
		defer r.agents[i].conn.Close()
	}

	loser, err := r.run()
	if fault, ok := errors.AsType[*hub.Fault](err); ok {
		result.Seats[loser].Fault = fault
	} else if err != nil {
		return hub.Result{}, err
	}
	r.announce(loser.Opponent())
	result.Seats[loser.Opponent()].Score = 1
	result.PlaceByScore()
	result.Record = r.position.Record()
	return result, nil
}

// run plays until a player has lost, on the board or by the *hub.Fault returned.
func (r *referee) run() (loser hex.Player, err error) {
	for _, player := range []hex.Player{hex.Black, hex.White} {
		s := r.settings
		start := hex.Start{Player: player, Size: uint32(s.Size), Seconds: s.Seconds, Threads: s.Threads, MemoryMiB: s.MemoryMiB}
		if err := r.agents[player].send(start, time.Now().Add(s.clock())); err != nil {
			return player, err
		}
	}
	for {
		if r.settings.Watch != nil {
			r.settings.Watch(r.position.Step())
		}
		player := r.position.Turn()
		if _, over := r.position.Winner(); over {
			return player, nil
		}
		if err := r.turn(r.agents[player]); err != nil {
			return player, err
		}
	}
}

// turn relays the last move to the agent and plays its answer, on its clock.
func (r *referee) turn(a agent) error {
	a.Turns++
	began := time.Now()
	deadline := began.Add(a.TimeLeft)
	defer func() { a.TimeLeft = max(0, min(a.TimeLeft, time.Until(deadline)+a.conn.Excused(began))) }()

	if moves := r.position.Moves(); len(moves) > 0 {
		if err := a.send(moves[len(moves)-1], deadline); err != nil {
			return err
		}
	}
	move, err := a.receiveMove(deadline)
	if err != nil {
		return err
	}
	switch err := r.position.Play(move); {
	case errors.Is(err, hex.ErrSwap):
		return &hub.Fault{Kind: hub.FaultProtocol, Reason: err.Error()}
	case err != nil:
		return &hub.Fault{Kind: hub.FaultIllegal, Reason: err.Error()}
	}
	return nil
}

// announce tells both agents the winner before it waits for either to hang up.
func (r *referee) announce(winner hex.Player) {
	end := hex.End{Winner: winner}.Packet()
	for _, a := range r.agents {
		a.conn.Farewell(end[:])
	}
	for _, a := range r.agents {
		a.conn.Hangup(nil)
	}
}

func (a agent) send(message hex.Message, deadline time.Time) error {
	packet := message.Packet()
	return blame.Peer(a.conn.Write(packet[:], deadline), "sending a packet")
}

func (a agent) receiveMove(deadline time.Time) (hex.Move, error) {
	var packet hex.Packet
	if n, err := a.conn.ReadFull(packet[:], deadline); err != nil {
		doing := "waiting for a move"
		if n > 0 {
			doing += fmt.Sprintf(", after %d of its %d bytes", n, len(packet))
		}
		return hex.Move{}, blame.Peer(err, doing)
	}
	message, err := packet.Message()
	if err != nil {
		return hex.Move{}, &hub.Fault{Kind: hub.FaultProtocol, Reason: err.Error()}
	}
	move, ok := message.(hex.Move)
	if !ok {
		return hex.Move{}, &hub.Fault{Kind: hub.FaultProtocol, Reason: "only the server sends MSG_START and MSG_END"}
	}
	return move, nil
}
