// Package dice referees Dice: one game on given seats, or a lobby that seats
// whoever connects.
package dice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"agon/game/dice"
	"agon/hub"
)

// DefaultMoveTime is the time that the course allows for an answer.
const DefaultMoveTime = 2 * time.Second

// Settings configure a game.
type Settings struct {
	// Seed fixes the dice. The throws of a turn depend only on the seed, the seat
	// and the round, so a seat has the same luck whoever sits in it or beside it.
	Seed uint64 `json:"seed"`
	// MoveTime is the time allowed for each answer; 0 means DefaultMoveTime.
	MoveTime time.Duration `json:"move_time"`
	// Goal is the number of points that wins; 0 means dice.Goal.
	Goal int `json:"goal,omitempty"`
}

func (s Settings) moveTime() time.Duration { return cmp.Or(s.MoveTime, DefaultMoveTime) }

// Play is the hub.Referee for Dice, but for its settings. It takes three seats, of
// which the first starts, and closes their streams.
//
// A score is the seat's points. The winner has place 0 and the others place 1; in a
// game that a fault or the limit on rounds cuts short, all have place 0. A fault in
// BYE voids the game on the wire, but leaves the places as they are: a loser cannot
// take the win away.
func Play(ctx context.Context, seats []hub.Seat, settings Settings) (hub.Result, error) {
	if len(seats) != dice.Players {
		return hub.Result{}, fmt.Errorf("dice needs %d players, not %d", dice.Players, len(seats))
	}
	t := newTable(settings)
	for i, seat := range seats {
		t.players[i] = newPlayer(ctx, seat.Stream, settings)
	}
	defer t.dismiss()
	t.each(func(seat dice.Seat, p *player) { t.failures[seat] = p.greet() })
	return t.play()
}

// A table is one game.
type table struct {
	seed     uint64
	players  [dice.Players]*player
	failures [dice.Players]error // any of them ends the game
	position dice.Position
	record   dice.Record
}

func newTable(settings Settings) *table {
	t := &table{seed: settings.Seed, position: dice.Start(settings.Goal)}
	if settings.Goal != dice.Goal {
		t.record.Goal = settings.Goal
	}
	return t
}

// each runs do for all seats at once, so that no player's clock waits on another's.
func (t *table) each(do func(dice.Seat, *player)) {
	var all sync.WaitGroup
	for seat, p := range t.players {
		all.Go(func() { do(dice.Seat(seat), p) })
	}
	all.Wait()
}

func (t *table) failed() bool { return t.failures != [dice.Players]error{} }

// play referees players who have been greeted, up to the server's last message.
func (t *table) play() (hub.Result, error) {
	for !t.failed() && !t.position.Over() {
		t.playTurn()
	}
	if winner, won := t.position.Winner(); won {
		t.each(func(seat dice.Seat, p *player) {
			t.failures[seat] = p.confirm(seat == winner, t.position.Scores(seat))
		})
	}
	return t.result()
}

func (t *table) playTurn() {
	seat := t.position.Mover()
	cup := dice.NewCup(t.seed, seat, t.position.Round())
	for t.position.Mover() == seat && !t.position.Over() {
		for _, other := range [...]dice.Seat{seat.Next(), seat.Previous()} {
			if t.failures[other] = t.players[other].flush(); t.failed() {
				return
			}
		}
		prompt := dice.ServerMessage{Verb: dice.Turn, Points: t.position.Points(seat), Text: "Your turn!"}
		answer, err := t.players[seat].ask(prompt, moving)
		if err == nil {
			err = t.move(answer.Verb, cup)
		}
		if t.failures[seat] = err; err != nil {
			return
		}
	}
}

// move plays the mover's ROLL or SAVE. Only a throw is announced.
func (t *table) move(verb dice.Verb, cup dice.Cup) error {
	mover, move := t.position.Mover(), dice.Saving()
	if verb == dice.Roll {
		message := dice.ServerMessage{Verb: dice.Thrw, Throw: cup.Throw(), Text: string(t.players[mover].name)}
		for seat, p := range t.players {
			message.Thrower = dice.Seat(seat).ID(mover)
			p.queue(message)
		}
		move = dice.Throwing(message.Throw)
	}
	t.record.Moves = append(t.record.Moves, move)
	return t.position.Play(move)
}

func (t *table) result() (hub.Result, error) {
	result := hub.Result{Seats: make([]hub.SeatResult, dice.Players)}
	winner, won := t.position.Winner()
	for seat := range dice.Seat(dice.Players) {
		fault, blamed := errors.AsType[*hub.Fault](t.failures[seat])
		if t.failures[seat] != nil && !blamed {
			return hub.Result{}, t.failures[seat]
		}
		result.Seats[seat] = hub.SeatResult{Score: int64(t.position.Points(seat)), Fault: fault}
		if won && seat != winner {
			result.Seats[seat].Place = 1
		}
	}
	var err error
	result.Record, err = t.record.Encode()
	return result, err
}

// lastMessage is BYE after a valid game, and otherwise an ERR that says what went
// wrong. A player at fault hears of its own fault.
func (t *table) lastMessage(receiver dice.Seat) dice.ServerMessage {
	for _, seat := range [...]dice.Seat{receiver, receiver.Next(), receiver.Previous()} {
		fault, blamed := errors.AsType[*hub.Fault](t.failures[seat])
		switch {
		case blamed && seat == receiver:
			return refusal(fault.Reason)
		case blamed:
			name := cmp.Or(t.players[seat].name, "unnamed")
			return refusal(fmt.Sprintf("Opponent %.20s failed: %s", name, fault.Reason))
		case t.failures[seat] != nil:
			return shuttingDown
		}
	}
	if _, won := t.position.Winner(); !won {
		return refusal(outOfRounds)
	}
	return dice.ServerMessage{Verb: dice.Bye}
}

var outOfRounds = fmt.Sprintf("No winner after %d rounds", dice.MaxRounds)

func (t *table) dismiss() {
	t.each(func(seat dice.Seat, p *player) { p.dismiss(t.lastMessage(seat)) })
}
