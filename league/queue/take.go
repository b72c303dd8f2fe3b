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

// take sees one order through. It returns false if this machine failed.
func (s *shift) take(ctx context.Context, msg jetstream.Msg) (well bool) {
	var o order
	// Of another release's order, enough may be readable to say so.
	if json.Unmarshal(msg.Data(), &o); o.Run == "" || o.Run.job(o.Ticket) != msg.Subject() {
		s.Log.Warn("dropped a message that is no order", "subject", msg.Subject())
		msg.Ack()
		return true
	}
	if wanted, err := s.wanted(ctx, o); !wanted && (err == nil || errors.Is(err, nats.ErrNoResponders)) {
		msg.Ack() // a run that was only cut off will publish it again
		return true
	}

	log := s.Log.With("game", o.Job.Number)
	game, stop := context.WithCancelCause(ctx)
	var holding sync.WaitGroup
	holding.Go(func() { stop(s.hold(game, msg, o)) })
	start := time.Now()
	r, err := s.play(game, o)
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
		return false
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

func (s *shift) wanted(ctx context.Context, o order) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, beatTime)
	defer cancel()
	return s.link.ask(ctx, o.Run.wanted(), []byte(o.Ticket))
}

// hold renews an order's lease until ctx ends or the order is not wanted. A
// run that has gone gets a lease's time to come back.
func (s *shift) hold(ctx context.Context, msg jetstream.Msg, o order) error {
	for absent := time.Duration(0); absent < leaseTime; {
		if !pause(ctx, beatTime) {
			return ctx.Err()
		}
		msg.InProgress()
		switch wanted, err := s.wanted(ctx, o); {
		case errors.Is(err, nats.ErrNoResponders):
			absent += beatTime
		case err == nil && !wanted:
			return errUnwanted
		default:
			absent = 0
		}
	}
	return errUnwanted
}

func (s *shift) play(ctx context.Context, o order) (report, error) {
	r := report{Ticket: o.Ticket, Worker: s.name}
	err := admit(o)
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
		r.Failure = err.Error()
	}
	return r, err
}

// admit finds the differences between machines that a bot would be blamed for.
func admit(o order) error {
	if o.Build != build {
		return fmt.Errorf("it is Agon %s, and the run is Agon %.40s", build, o.Build)
	}
	for _, path := range o.Job.Settings.Allow {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("--allow: %w", err)
		}
	}
	return nil
}

// deliver sends a report until the run has it or ctx ends.
func (s *shift) deliver(ctx context.Context, run runID, r report) bool {
	body, _ := json.Marshal(r)
	if len(body) > maxReport {
		body, _ = json.Marshal(report{Ticket: r.Ticket, Worker: r.Worker, Failure: fmt.Sprintf("the game's record is larger than %d MiB", maxReport>>20)})
	}
	for ctx.Err() == nil {
		if s.link.conn.IsConnected() && s.send(ctx, run, body) {
			return true
		}
		pause(ctx, retryTime)
	}
	return false
}

func (s *shift) send(ctx context.Context, run runID, body []byte) bool {
	if int64(len(body)) > s.link.conn.MaxPayload() {
		parcel := "report-" + rand.Text()
		if s.link.upload(ctx, parcel, bytes.NewReader(body)) != nil {
			return false
		}
		body, _ = json.Marshal(report{Parcel: parcel})
	}
	taken, _ := s.link.ask(ctx, run.report(), body)
	return taken
}
