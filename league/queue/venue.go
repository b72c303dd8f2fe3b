package queue

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"agon/hub"
	"agon/internal/cli"
	"agon/internal/text"
	"agon/league/arena"
	"agon/league/bundle"
)

// MaxJobs is how many calls of Play to keep waiting, so that no worker of a
// large site is idle.
const MaxJobs = 4096

// maxFailedWorkers is how many workers must fail at a game before Play does, if there
// are that many: one broken machine must not stop a tournament.
const maxFailedWorkers = 3

// A Venue is an arena.Venue whose games are played by workers. It waits for
// workers, and for a broker that has gone, for as long as that takes.
type Venue struct {
	link  *link
	run   runID
	cache *bundle.Cache
	note  func(string)

	life    context.Context // ends when the venue has failed or is closed
	end     context.CancelCauseFunc
	wake    chan struct{} // the dispatcher may have work
	stopped chan struct{} // the dispatcher has returned

	mu        sync.Mutex
	issued    int
	tickets   map[ticketID]*ticket // every Play that has no outcome yet
	waiting   []*ticket            // to be published, by game number; some have ended since
	out       int                  // how many tickets are published
	unfetched map[bundle.Hash]bool // blobs that a worker could not fetch
	roster    roster
}

// A ticket is one call of Play. Venue.mu guards what changes.
type ticket struct {
	id      ticketID
	job     arena.Job
	outcome chan report

	published bool
	heard     time.Time // when a worker last said that it has the order
	failed    map[workerName]bool
	startedBy map[workerName]bool // workers that began it, and have neither reported nor said that they left
	isolated  bool                // the user has heard that it is played alone
}

// Open connects to the broker. The jobs' blobs are taken from cache. note
// hears, from any goroutine, what the user should know of workers and broker.
// The caller must call Close.
func Open(ctx context.Context, access Access, cache *bundle.Cache, note func(message string)) (*Venue, error) {
	link, err := access.dial(ctx, "agon run", func(lost error) {
		if lost != nil {
			note(fmt.Sprintf("lost the NATS server (%v): waiting for it", lost))
		} else {
			note("the NATS server is back")
		}
	})
	if err != nil {
		return nil, err
	}
	v := &Venue{
		link: link, run: runID(rand.Text()), cache: cache, note: note,
		wake: make(chan struct{}, 1), stopped: make(chan struct{}),
		tickets: map[ticketID]*ticket{}, unfetched: map[bundle.Hash]bool{}, roster: newRoster(access.URL),
	}
	v.life, v.end = context.WithCancelCause(ctx)
	context.AfterFunc(link.life, func() { v.end(context.Cause(link.life)) })
	d := &dispatcher{Venue: v, version: cli.Version(), uploaded: map[bundle.Hash]time.Time{}}
	if err := cmp.Or(v.listen(), d.start(ctx)); err != nil {
		v.end(err)
		link.close()
		return nil, err
	}
	go d.loop()
	return v, nil
}

func (v *Venue) listen() error {
	for subject, handler := range map[string]nats.MsgHandler{
		v.run.begin(): v.onBegin, v.run.wanted(): v.onWanted, v.run.report(): v.onReport, presenceSubject: v.onPresence,
	} {
		if _, err := v.link.conn.Subscribe(subject, handler); err != nil {
			return err
		}
	}
	return v.link.conn.Publish(rollCallSubject, nil)
}

// Close withdraws the orders that are left.
func (v *Venue) Close() {
	v.end(errors.New("the queue is closed"))
	<-v.stopped
	v.link.close()
}

// Context ends with the one given to Open, and when the venue has failed for
// good, as it has if its token is refused. context.Cause then says why.
func (v *Venue) Context() context.Context { return v.life }

// Play implements arena.Venue.
func (v *Venue) Play(ctx context.Context, job arena.Job) (hub.Result, error) {
	v.mu.Lock()
	v.issued++
	t := &ticket{id: ticketID(strconv.Itoa(v.issued)), job: job, outcome: make(chan report, 1), failed: map[workerName]bool{}, startedBy: map[workerName]bool{}}
	v.tickets[t.id] = t
	v.enqueue(t)
	v.mu.Unlock()
	defer func() {
		v.mu.Lock()
		defer v.mu.Unlock()
		v.settle(t)
	}()

	select {
	case r := <-t.outcome:
		if r.Failure != "" {
			return hub.Result{}, failure{r.Failure, r.Cause}
		}
		return r.Result, nil
	case <-ctx.Done():
		return hub.Result{}, ctx.Err()
	case <-v.life.Done():
		return hub.Result{}, context.Cause(v.life)
	}
}

func (v *Venue) wakeDispatcher() {
	select {
	case v.wake <- struct{}{}:
	default:
	}
}

// settle removes a ticket that has ended. The caller holds mu.
func (v *Venue) settle(t *ticket) {
	delete(v.tickets, t.id)
	if t.published {
		t.published = false
		v.out--
		v.wakeDispatcher()
	}
}

// reissue has a ticket published again. The caller holds mu.
func (v *Venue) reissue(t *ticket) {
	if t.published {
		t.published, t.heard = false, time.Time{}
		v.out--
		v.enqueue(t)
	}
}

// enqueue keeps the schedule's order, so that a game to be played again does
// not wait behind all the others. The caller holds mu.
func (v *Venue) enqueue(t *ticket) {
	place := sort.Search(len(v.waiting), func(i int) bool { return v.waiting[i].job.Number > t.job.Number })
	v.waiting = slices.Insert(v.waiting, place, t)
	v.wakeDispatcher()
}

func (v *Venue) onPresence(msg *nats.Msg) {
	var p presence
	if json.Unmarshal(msg.Data, &p) != nil {
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if p.Slots == 0 {
		for _, t := range v.tickets {
			delete(t.startedBy, p.Worker)
		}
	}
	if v.roster.record(p, time.Now()) {
		v.wakeDispatcher()
	}
}

func (v *Venue) onWanted(msg *nats.Msg) {
	answer := no
	v.mu.Lock()
	if t := v.tickets[ticketID(msg.Data)]; t != nil {
		t.heard, answer = time.Now(), yes
	}
	v.mu.Unlock()
	msg.Respond([]byte(answer))
}

func (v *Venue) onReport(msg *nats.Msg) {
	var r report
	err := json.Unmarshal(msg.Data, &r)
	if err == nil && r.Object != "" {
		r, err = v.fetchReport(r.Object)
	}
	if err != nil {
		msg.Respond([]byte(no))
		return
	}
	if message := v.accept(r); message != "" {
		v.note(message)
	}
	msg.Respond([]byte(yes))
}

func (v *Venue) fetchReport(object string) (r report, err error) {
	defer v.link.discard(v.life, object)
	contents := v.link.download(v.life, object)
	defer contents.Close()
	return r, json.NewDecoder(io.LimitReader(contents, maxReport)).Decode(&r)
}

// accept acts on a report, and returns what the user should hear of it.
func (v *Venue) accept(r report) (message string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	t := v.tickets[r.Ticket]
	if t == nil {
		return "" // delivered twice, or by a worker that was given up for lost
	}
	delete(t.startedBy, r.Worker)
	if r.Failure == "" && len(r.Result.Seats) != len(t.job.Bots) {
		r.Failure = fmt.Sprintf("its result has %d seats, not %d", len(r.Result.Seats), len(t.job.Bots))
	}
	if r.Unfetched {
		for _, hash := range t.job.Blobs() {
			v.unfetched[hash] = true
		}
	}
	if r.Failure != "" {
		r.Failure = text.Line(fmt.Sprintf("worker %s: %s", r.Worker, r.Failure))
		if t.failed[r.Worker] = true; r.Cause == "" && len(t.failed) < maxFailedWorkers && v.roster.hasOtherThan(t.failed) {
			v.reissue(t)
			if v.roster.firstFailure(r.Worker) {
				return r.Failure + "; other workers get the games that it cannot play"
			}
			return ""
		}
	}
	v.settle(t)
	t.outcome <- r
	return ""
}
