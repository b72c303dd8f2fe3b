// Package austerity referees Austerity.
package austerity

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	rules "agon/game/austerity"
	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
)

// maxLine is the longest line that counts as one invalid answer. A longer one
// may never end, so it is a protocol error at once.
const maxLine = 1 << 20

// Settings are those of one game.
type Settings struct {
	Deck       rules.Deck
	Tokens     int64
	Points     int64
	IdleRounds int           // see rules.Rules
	MoveTime   time.Duration // for each answer; 0 is no limit
}

// Play referees one game. Seat i must have been started as player i.
func Play(ctx context.Context, seats []hub.Seat, settings Settings) (hub.Result, error) {
	r := newReferee(ctx, seats, settings, io.Discard)
	record := rules.Record{Rules: settings.rules(len(seats))}
	r.note = record.Note
	result, err := r.run()
	r.dismiss()
	if err == nil {
		result.Record, err = json.Marshal(record)
	}
	return result, err
}

func (s Settings) rules(players int) rules.Rules {
	return rules.Rules{Players: players, Tokens: s.Tokens, Points: s.Points, IdleRounds: s.IdleRounds}
}

type referee struct {
	settings Settings
	players  []*wire.Conn
	game     *rules.Game
	news     []byte // what the players have not been told yet
	out      io.Writer
	note     func([]rules.Event)
}

// newReferee prepares a game whose commentary goes to out.
func newReferee(ctx context.Context, seats []hub.Seat, settings Settings, out io.Writer) *referee {
	r := &referee{settings: settings, out: out, note: func([]rules.Event) {}}
	for _, seat := range seats {
		r.players = append(r.players, wire.New(ctx, seat.Stream, maxLine))
	}
	return r
}

// run plays to the end of the game or to the first fault. dismiss must follow.
func (r *referee) run() (hub.Result, error) {
	var events []rules.Event
	r.game, events = rules.Deal(r.settings.rules(len(r.players)), r.settings.Deck)
	r.publish(events)

	result := hub.Result{Seats: make([]hub.SeatResult, len(r.players))}
	var fault *hub.Fault
	for !r.game.Over() && fault == nil {
		seat, err := r.turn()
		if fault = hub.Blame(err, "waiting for its move"); fault == nil && err != nil {
			return hub.Result{}, err
		}
		result.Seats[seat].Fault = fault
	}
	for seat, player := range r.game.Table.Players {
		result.Seats[seat].Score = player.Points
	}
	if fault == nil {
		result.PlaceByScore()
	}
	return result, nil
}

// publish prints events in one write, and queues them for the players.
func (r *referee) publish(events []rules.Event) {
	r.note(events)
	var lines []byte
	for _, event := range events {
		r.news = append(append(r.news, event.String()...), '\n')
		if line := event.Announcement(); line != "" {
			lines = append(append(lines, line...), '\n')
		}
	}
	r.out.Write(lines)
}

// turn tells every player the news in one write, and takes one move. With an
// error it returns the seat that caused it.
func (r *referee) turn() (rules.Seat, error) {
	mover, news := r.game.Turn(), r.news
	r.news = nil
	// The mover hears first, so that it thinks while the others are told.
	for after := range r.players {
		seat, message := (mover+rules.Seat(after))%rules.Seat(len(r.players)), news
		if seat == mover {
			message = append(news, rules.DoWhat+"\n"...)
		}
		if err := r.send(seat, message); err != nil {
			return seat, err
		}
	}
	first, err := r.hear(mover)
	if first == nil {
		return mover, err
	}
	if err := r.send(mover, []byte(rules.DoWhat+"\n")); err != nil {
		return mover, err
	}
	second, err := r.hear(mover)
	if second == nil {
		return mover, err
	}
	if second.Reason != first.Reason {
		second.Reason = first.Reason + "; then " + second.Reason
	} else {
		second.Reason = "twice " + second.Reason
	}
	return mover, second
}

// send ignores a closed pipe: as the course lays down, a player's loss shows
// when its answer is read.
func (r *referee) send(seat rules.Seat, message []byte) error {
	err := r.players[seat].Write(message, wire.After(r.settings.MoveTime))
	switch {
	case errors.Is(err, wire.ErrClosed):
		return nil
	case errors.Is(err, wire.ErrTimeout):
		return &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("did not read its input for %v", r.settings.MoveTime)}
	}
	return err
}

// hear reads one answer and plays it, or returns why it is invalid.
func (r *referee) hear(seat rules.Seat) (invalid *hub.Fault, err error) {
	line, err := r.players[seat].ReadLine(wire.After(r.settings.MoveTime))
	switch {
	case errors.Is(err, wire.ErrTimeout):
		return nil, &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("sent no whole line within %v of dowhat", r.settings.MoveTime)}
	case errors.Is(err, wire.ErrClosed):
		return nil, &hub.Fault{Kind: hub.FaultDisconnect, Reason: "closed its stdout, or exited, before eog"}
	case err != nil:
		return nil, err
	}
	kind := hub.FaultProtocol
	move, err := rules.ParseMove(line)
	var events []rules.Event
	if err == nil {
		kind = hub.FaultIllegal
		events, err = r.game.Play(move)
	}
	if err != nil {
		return &hub.Fault{Kind: kind, Reason: fmt.Sprintf("sent %s: %v", text.Excerpt(line), err)}, nil
	}
	r.publish(events)
	return nil, nil
}

// dismiss sends the last news and eog, even after cancellation.
func (r *referee) dismiss() {
	last := append(r.news, rules.EndOfGame+"\n"...)
	var group sync.WaitGroup
	for _, player := range r.players {
		group.Go(func() { player.Farewell(last) })
	}
	group.Wait()
}
