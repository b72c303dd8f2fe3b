package queue

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"agon/league/arena"
)

var errUnwanted = errors.New("its run no longer wants it")

// handleOrder plays one order and delivers its report. Meanwhile it renews the
// order's lease and calls heartbeat. It returns false if this machine failed.
func (s *session) handleOrder(ctx context.Context, msg jetstream.Msg, heartbeat func()) (healthy bool) {
	var o order
	// A decoding error is ignored: an order from another release may decode only
	// in part, and checkBuild then reports the difference.
	if json.Unmarshal(msg.Data(), &o); o.Run == "" || o.Run.job(o.Ticket) != msg.Subject() {
		s.Log.Warn("dropped a message that is no order", "subject", msg.Subject())
		msg.Ack()
		return true
	}
	log := s.Log.With("game", o.Job.Number)
	game, stop := context.WithCancelCause(ctx)
	var holding sync.WaitGroup
	holding.Go(func() { stop(s.renewLease(game, msg, o, heartbeat)) })
	leave, err := s.begin(game, o)
	if errors.Is(err, errUnwanted) {
		stop(err)
		holding.Wait()
		msg.Ack() // a run that was only cut off will publish it again
		return true
	}
	start := time.Now()
	var r report
	if err == nil {
		r, err = s.play(game, o)
		leave()
	}
	if errors.Is(err, arena.ErrFrozen) {
		stop(err)
	}
	delivered := s.deliver(game, o.Run, r)
	stop(nil)
	holding.Wait()

	switch cause := context.Cause(game); {
	case delivered && r.Failure != "":
		msg.Ack()
		log.Error("cannot play", "error", r.Failure)
		return r.Cause != ""
	case delivered:
		msg.Ack()
		log.Info("played", "kind", o.Job.Game, "time", time.Since(start).Round(time.Millisecond))
	case errors.Is(cause, errUnwanted):
		msg.Ack()
		log.Info("dropped", "reason", cause)
	default:
		msg.Nak()
		log.Info("handed back", "reason", cause)
	}
	return true
}

// begin takes a slot and asks the run whether the game may start. If the answer
// is alone, it takes every slot and asks again. No answer in time counts as yes.
func (s *session) begin(ctx context.Context, o order) (leave func(), err error) {
	for b, room := (beginRequest{Ticket: o.Ticket, Worker: s.name}), int64(1); ; b.Alone, room = true, int64(s.Slots) {
		if err := s.room.Acquire(ctx, room); err != nil {
			return nil, err
		}
		subject := o.Run.begin()
		body, _ := json.Marshal(b)
		if o.Build != build() { // every release understands this question
			subject, body = o.Run.wanted(), []byte(o.Ticket)
		}
		switch said, err := s.askBriefly(ctx, subject, body); {
		case said == no, errors.Is(err, nats.ErrNoResponders):
			s.room.Release(room)
			return nil, errUnwanted
		case said != alone || b.Alone:
			return func() { s.room.Release(room) }, nil
		}
		s.room.Release(room)
	}
}

func (s *session) askBriefly(ctx context.Context, subject string, body []byte) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, heartbeatTime)
	defer cancel()
	return s.link.ask(ctx, subject, body)
}

// renewLease keeps an order assigned to this worker until ctx ends or the run no
// longer wants it. A run that has gone has leaseTime to come back.
func (s *session) renewLease(ctx context.Context, msg jetstream.Msg, o order, heartbeat func()) error {
	for absent := time.Duration(0); absent < leaseTime; {
		if !pause(ctx, heartbeatTime) {
			return ctx.Err()
		}
		heartbeat()
		msg.InProgress()
		switch said, err := s.askBriefly(ctx, o.Run.wanted(), []byte(o.Ticket)); {
		case errors.Is(err, nats.ErrNoResponders):
			absent += heartbeatTime
		case said == no:
			return errUnwanted
		default:
			absent = 0
		}
	}
	return errUnwanted
}

func (s *session) play(ctx context.Context, o order) (report, error) {
	r := report{Ticket: o.Ticket, Worker: s.name}
	err := checkOrder(o)
	if err == nil {
		var release func()
		release, err = s.shelf.Hold(ctx, o.Job.Blobs())
		defer release()
		r.Unfetched = err != nil
	}
	if err == nil {
		r.Result, err = s.Venue.Play(ctx, o.Job)
	}
	if err != nil {
		r.Failure, r.Cause = err.Error(), causeOf(err)
	}
	return r, err
}

// checkOrder refuses an order if this machine differs from the run's in a way
// that would make a correct bot fail.
func checkOrder(o order) error {
	if err := checkBuild(o); err != nil {
		return err
	}
	for _, path := range o.Job.Settings.Allow {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("--allow: %w", err)
		}
	}
	return nil
}

// deliver sends a report until the run has it or ctx ends.
func (s *session) deliver(ctx context.Context, run runID, r report) bool {
	body, _ := json.Marshal(r)
	if len(body) > maxReport {
		body, _ = json.Marshal(report{Ticket: r.Ticket, Worker: r.Worker, Cause: causeGame, Failure: fmt.Sprintf("the game's record is larger than %d MiB", maxReport>>20)})
	}
	for ctx.Err() == nil {
		if s.link.conn.IsConnected() && s.send(ctx, run, body) {
			return true
		}
		pause(ctx, retryTime)
	}
	return false
}

func (s *session) send(ctx context.Context, run runID, body []byte) bool {
	if int64(len(body)) > s.link.conn.MaxPayload() {
		object := "report-" + rand.Text()
		if s.link.upload(ctx, object, bytes.NewReader(body)) != nil {
			return false
		}
		body, _ = json.Marshal(report{Object: object})
	}
	said, _ := s.link.ask(ctx, run.report(), body)
	return said == yes
}
