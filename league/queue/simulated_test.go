package queue_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"agon/hub"
	"agon/internal/testkit"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/queue"
)

// A simulation stands in for an arena.
type simulation func(context.Context, arena.Job) (hub.Result, error)

func (s simulation) Play(ctx context.Context, job arena.Job) (hub.Result, error) { return s(ctx, job) }

func (l *lab) access() queue.Access { return queue.Access{URL: l.url(), Token: token} }

func (l *lab) cache() *bundle.Cache {
	cache, err := bundle.NewCache(l.t.TempDir())
	if err != nil {
		l.t.Fatal(err)
	}
	return cache
}

// simulate runs a worker in this process, until the test ends.
func (l *lab) simulate(slots int, cache *bundle.Cache, play simulation) {
	var running sync.WaitGroup
	l.t.Cleanup(running.Wait)
	running.Go(func() {
		worker := queue.Worker{
			Access: l.access(), Venue: play, Cache: cache, CacheBytes: 1 << 30, Slots: slots,
			Log: slog.New(slog.DiscardHandler), Ready: func() {},
		}
		if err := worker.Run(l.t.Context()); err != nil {
			l.t.Error(err)
		}
	})
}

// venue opens one, and returns it with a job for two copies of a bot.
func (l *lab) venue(bot []byte, note func(string)) (*queue.Venue, arena.Job) {
	cache := l.cache()
	hash, err := cache.Add(bot)
	if err != nil {
		l.t.Fatal(err)
	}
	venue, err := queue.Open(l.t.Context(), l.access(), cache, note)
	if err != nil {
		l.t.Fatal(err)
	}
	l.t.Cleanup(venue.Close)
	return venue, arena.Job{Bots: []arena.Bot{{Name: "a", Hash: hash}, {Name: "b", Hash: hash}}}
}

// echo starts a worker whose record of a game is the first bot's blob.
func (l *lab) echo() {
	cache := l.cache()
	l.simulate(1, cache, func(ctx context.Context, job arena.Job) (hub.Result, error) {
		blob, err := cache.Read(ctx, job.Bots[0].Hash)
		return hub.Result{Seats: make([]hub.SeatResult, 2), Record: blob}, err
	})
}

func ignore(string) {}

// This test does not run beside the others: under the race detector, the
// broker's answers have then come too late.
func TestBlobsAndResultsLargerThanAMessage(t *testing.T) {
	for _, start := range []starter{embedded, sites} {
		l := newLab(t, start)
		l.echo()
		for _, size := range []int{0, 3 << 20} {
			blob := make([]byte, size)
			rand.Read(blob)
			venue, job := l.venue(blob, ignore)
			if result, err := venue.Play(t.Context(), job); err != nil || !bytes.Equal(result.Record, blob) {
				t.Errorf("%d bytes came back as %d: %v", size, len(result.Record), err)
			}
		}
	}
}

func (l *lab) jetStream() jetstream.JetStream {
	conn, err := nats.Connect(l.url(), nats.Token(token), nats.Timeout(testkit.Patience))
	if err != nil {
		l.t.Fatal(err)
	}
	l.t.Cleanup(conn.Close)
	js, _ := jetstream.New(conn)
	return js
}

func TestDamagedBlobIsNotRunAndIsSentAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	venue, job := l.venue([]byte("the bot"), ignore)
	store, err := l.jetStream().ObjectStore(t.Context(), "agon-blobs")
	if err == nil {
		_, err = store.PutString(t.Context(), string(job.Bots[0].Hash), "something else")
	}
	if err != nil {
		t.Fatal(err)
	}
	l.echo()
	if _, err := venue.Play(t.Context(), job); err == nil || !strings.Contains(err.Error(), "do not match its hash") {
		t.Fatalf("the first try: %v", err)
	}
	if result, err := venue.Play(t.Context(), job); string(result.Record) != "the bot" {
		t.Errorf("the second try: %q, %v", result.Record, err)
	}
}

func TestWorkerSurvivesNonsense(t *testing.T) {
	t.Parallel()
	l := newLab(t, embedded)
	venue, job := l.venue([]byte("the bot"), ignore)
	js := l.jetStream()
	for _, body := range []string{"", "{", `{"run":"x","ticket":"1","job":7}`, `{"run":"a b","ticket":"1"}`} {
		if _, err := js.Publish(t.Context(), "agon.jobs.x.1", []byte(body)); err != nil {
			t.Fatal(err)
		}
	}
	l.echo()
	if _, err := venue.Play(t.Context(), job); err != nil {
		t.Error(err)
	}
	job.Settings.Allow = []string{l.dir + "/runtime"}
	if _, err := venue.Play(t.Context(), job); err == nil || !strings.Contains(err.Error(), "--allow") {
		t.Errorf("without a folder that bots need: %v", err)
	}
}

func FuzzAccess(f *testing.F) {
	for _, url := range []string{"nats://a:1", "tls://[::1]:4222, b", "nats://" + token + "@a", "%", ""} {
		f.Add(url)
	}
	f.Fuzz(func(t *testing.T, url string) {
		err := queue.Access{URL: url, Token: token}.Check()
		if strings.Contains(url, "@") && (err == nil || strings.Contains(err.Error(), "@")) {
			t.Errorf("a URL with a secret: %v", err)
		}
	})
}
