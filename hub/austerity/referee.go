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

// newsDelay is how long a move may take before the other players are told of
// the moves before it.
const newsDelay = 10 * time.Millisecond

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
	if result.HasFault() {
		// A player that cannot take its first news has failed as well.
		for seat, its := range result.Seats {
			if its.Fault == nil {
				r.send(rules.Seat(seat))
			}
		}
	}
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
	unsent   [][]byte // for each seat, the messages that it has not been sent
	out      io.Writer
	note     func([]rules.Event)
}

// newReferee prepares a game whose commentary goes to out.
func newReferee(ctx context.Context, seats []hub.Seat, settings Settings, out io.Writer) *referee {
	r := &referee{settings: settings, unsent: make([][]byte, len(seats)), out: out, note: func([]rules.Event) {}}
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
	var news, lines []byte
	for _, event := range events {
		news = append(append(news, event.String()...), '\n')
		if line := event.Announcement(); line != "" {
			lines = append(append(lines, line...), '\n')
		}
	}
	for seat := range r.unsent {
		r.unsent[seat] = append(r.unsent[seat], news...)
	}
	r.out.Write(lines)
}

// turn takes one move, and asks again after an invalid answer. With an error
// it returns the seat that caused it.
func (r *referee) turn() (rules.Seat, error) {
	mover := r.game.Turn()
	var invalid []*hub.Fault
	for len(invalid) < 2 {
		line, seat, err := r.ask(mover)
		if err != nil {
			return seat, err
		}
		fault := r.play(line)
		if fault == nil {
			return mover, nil
		}
		invalid = append(invalid, fault)
	}
	reason := invalid[0].Reason + "; then " + invalid[1].Reason
	if invalid[0].Reason == invalid[1].Reason {
		reason = "twice " + invalid[0].Reason
	}
	return mover, &hub.Fault{Kind: invalid[1].Kind, Reason: reason}
}

// ask sends the mover its news and dowhat in one write, and reads its answer.
// The others get their news only if that takes a while: among quick players,
// each then wakes once a round instead of once a turn.
func (r *referee) ask(mover rules.Seat) (line string, culprit rules.Seat, err error) {
	r.unsent[mover] = append(r.unsent[mover], rules.DoWhat+"\n"...)
	if err := r.send(mover); err != nil {
		return "", mover, err
	}
	deadline := wire.After(r.settings.MoveTime)
	if line, err = r.players[mover].ReadLine(wire.After(newsDelay)); errors.Is(err, wire.ErrTimeout) {
		for seat := range rules.Seat(len(r.players)) {
			if err := r.send(seat); err != nil {
				return "", seat, err
			}
		}
		line, err = r.players[mover].ReadLine(deadline)
	}
	switch {
	case errors.Is(err, wire.ErrTimeout):
		err = &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("sent no whole line within %v of dowhat", r.settings.MoveTime)}
	case errors.Is(err, wire.ErrClosed) && r.players[mover].Pending():
		err = &hub.Fault{Kind: hub.FaultDisconnect, Reason: "closed its stdout, or exited, after an answer with no newline"}
	case errors.Is(err, wire.ErrClosed):
		err = &hub.Fault{Kind: hub.FaultDisconnect, Reason: "closed its stdout, or exited, before eog"}
	}
	return line, mover, err
}

// send writes what a player has not been told. It ignores a closed pipe: as
// the course lays down, a player's loss shows when its answer is read.
func (r *referee) send(seat rules.Seat) error {
	if len(r.unsent[seat]) == 0 {
		return nil
	}
	err := r.players[seat].Write(r.unsent[seat], wire.After(r.settings.MoveTime))
	r.unsent[seat] = r.unsent[seat][:0]
	switch {
	case errors.Is(err, wire.ErrClosed):
		return nil
	case errors.Is(err, wire.ErrTimeout):
		return &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("did not read its input for %v", r.settings.MoveTime)}
	}
	return err
}

// play makes the move in an answer, or returns why the answer is invalid.
func (r *referee) play(line string) *hub.Fault {
	kind := hub.FaultProtocol
	move, err := rules.ParseMove(line)
	var events []rules.Event
	if err == nil {
		kind = hub.FaultIllegal
		events, err = r.game.Play(move)
	}
	if err != nil {
		return &hub.Fault{Kind: kind, Reason: fmt.Sprintf("sent %s: %v", text.Excerpt(line), err)}
	}
	r.publish(events)
	return nil
}

// dismiss sends the last news and eog, even after cancellation.
func (r *referee) dismiss() {
	var group sync.WaitGroup
	for seat, player := range r.players {
		group.Go(func() { player.Farewell(append(r.unsent[seat], rules.EndOfGame+"\n"...)) })
	}
	group.Wait()
}
