package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/league/arena"
	"agon/league/bundle"
)

// pullTime is how long a request for an order stays open. It is well within
// leaseTime, so a lost worker's orders cannot be handed to it again.
const pullTime = 3 * time.Second

// A Worker plays the games that venues order.
type Worker struct {
	Access Access
	// Venue plays the games, with the blobs in Cache.
	Venue arena.Venue
	// Cache gets its Fetch from Run, which trims it to CacheBytes, or to what
	// the games in play need if that is more.
	Cache      *bundle.Cache
	CacheBytes int64
	Slots      int // games at once
	Log        *slog.Logger
	// Ready is called after the first attempt to connect, unless that was refused.
	Ready func()
}

// A session holds the state of one call of Worker.Run.
type session struct {
	Worker
	name  workerName
	link  *link
	shelf *bundle.Shelf
	room  *semaphore.Weighted // a game takes one slot of it, or all
}

// Run works until ctx is cancelled, then hands its games back and returns nil.
// It waits for a broker that is away. An error is a wrong Access, or ErrRefused.
func (w Worker) Run(ctx context.Context) error {
	if err := w.Access.Check(); err != nil {
		return err
	}
	host, _ := os.Hostname()
	s := &session{Worker: w, name: workerName(host + "-" + strings.ToLower(rand.Text()[:6])), shelf: bundle.NewShelf(w.Cache, w.CacheBytes)}
	s.room = semaphore.NewWeighted(int64(w.Slots))
	if err := s.connect(ctx); err != nil || s.link == nil {
		return err
	}
	defer s.link.close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(s.link.life, stop)()
	// Games share a download, so the end of one of them must not break it.
	w.Cache.Fetch = func(_ context.Context, hash bundle.Hash) (io.ReadCloser, error) {
		return s.link.download(ctx, string(hash)), nil
	}
	s.link.conn.Subscribe(rollCallSubject, func(*nats.Msg) { s.announce(w.Slots) })
	w.Log.Info("waiting for games", "worker", s.name, "url", w.Access.URL, "jobs", w.Slots, "version", cli.Version(), "referees", build())

	defer daemon.Watch("the cache of bots", func() {
		release, _ := s.shelf.Hold(ctx, nil)
		release()
	})()
	var group sync.WaitGroup
	for range w.Slots {
		group.Go(func() { s.runSlot(ctx) })
	}
	for s.announce(w.Slots); pause(ctx, heartbeatTime); {
		s.announce(w.Slots)
	}
	group.Wait()
	s.announce(0)
	return context.Cause(s.link.life)
}

// connect leaves s.link nil if ctx is cancelled first.
func (s *session) connect(ctx context.Context) (err error) {
	changed := func(lost error) {
		if lost != nil {
			s.Log.Warn("lost the NATS server: waiting for it", "error", lost)
		} else {
			s.Log.Info("the NATS server is back")
		}
	}
	for first := true; ; first = false {
		s.link, err = s.Access.dial(ctx, "agon work "+string(s.name), changed)
		if errors.Is(err, ErrRefused) {
			return err
		}
		if first && ctx.Err() == nil {
			s.Ready()
			if err != nil {
				s.Log.Warn("waiting for the NATS server", "error", err)
			}
		}
		if err == nil || !pause(ctx, retryTime) {
			return nil
		}
	}
}

func (s *session) announce(slots int) {
	body, _ := json.Marshal(presence{s.name, slots})
	s.link.conn.Publish(presenceSubject, body)
}

// runSlot plays one game after another. After a failure it pauses, so that
// healthy workers take the next orders.
func (s *session) runSlot(ctx context.Context) {
	heartbeat, stopWatching := daemon.WatchLoop("a slot for games")
	defer stopWatching()
	var orders jetstream.Consumer
	for ctx.Err() == nil {
		heartbeat()
		var err error
		if orders == nil {
			// There is none until a run has created the stream.
			if orders, err = s.link.js.Consumer(ctx, jobsStream, jobsConsumer); err != nil {
				pause(ctx, retryTime)
				continue
			}
		}
		switch msg, err := pull(ctx, orders); {
		case errors.Is(err, nats.ErrTimeout):
		case err != nil || s.link.lacksAuth():
			orders = nil
			pause(ctx, retryTime)
		case !s.handleOrder(ctx, msg, heartbeat):
			pause(ctx, retryTime)
		}
	}
}

func pull(ctx context.Context, orders jetstream.Consumer) (jetstream.Msg, error) {
	ctx, cancel := context.WithTimeout(ctx, pullTime)
	defer cancel()
	return orders.Next(jetstream.FetchContext(ctx))
}
