package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"agon/internal/hint"
	"agon/league/bundle"
)

const (
	// auditTime is how often the tickets are compared with the broker's orders.
	auditTime = time.Second
	// failTime is how long a broker that is connected may fail, as a cluster
	// does during an election, before the venue gives up.
	failTime = time.Minute
	// maxBatch is the most orders that wait for the broker's receipt.
	maxBatch = 256
)

// A dispatcher is the one goroutine that publishes a venue's orders and blobs.
type dispatcher struct {
	*Venue
	version  string
	jobs     jetstream.Stream          // nil after a failure
	uploaded map[bundle.Hash]time.Time // zero for a blob that was there already
	failing  time.Time                 // since when; zero if all is well
}

// start creates what the broker lacks. It retries a request that timed out, as on
// a busy machine, and any in a cluster, which refuses while it elects a leader.
func (d *dispatcher) start(ctx context.Context) (err error) {
	for deadline := time.Now().Add(failTime); ; {
		d.jobs, err = d.link.ensureStreams(ctx)
		passing := errors.Is(err, context.DeadlineExceeded) || d.link.conn.ConnectedClusterName() != ""
		if err == nil || !passing || time.Now().After(deadline) || !pause(ctx, retryTime) {
			return err
		}
	}
}

func (d *dispatcher) loop() {
	defer close(d.stopped)
	ticks := time.NewTicker(auditTime)
	defer ticks.Stop()
	for {
		select {
		case <-d.wake:
			if d.jobs != nil {
				d.trackFailure(d.publishDue())
			}
		case <-ticks.C:
			d.reportWorkers()
			d.trackFailure(d.audit())
		case <-d.life.Done():
			d.purgeOrders()
			return
		}
	}
}

// trackFailure takes the outcome of a call to the broker, and ends the venue
// once the broker has failed for failTime while it was connected.
func (d *dispatcher) trackFailure(err error) {
	if err != nil {
		d.jobs = nil
	}
	switch {
	case err == nil || !d.link.conn.IsConnected() || d.life.Err() != nil:
		d.failing = time.Time{}
	case d.failing.IsZero():
		d.failing = time.Now()
	case time.Since(d.failing) > failTime:
		d.end(hint.With(fmt.Errorf("the NATS server keeps failing: %w", err), "see its log, and whether its disk is full"))
	}
}

// reportWorkers tells the user when the number of workers has changed.
func (d *dispatcher) reportWorkers() {
	if !d.link.conn.IsConnected() {
		return
	}
	d.mu.Lock()
	news := d.roster.news(time.Now())
	d.mu.Unlock()
	if news != "" {
		d.note(news)
	}
}

// audit publishes again each order that neither the broker nor a worker has.
func (d *dispatcher) audit() (err error) {
	if d.jobs == nil {
		if d.jobs, err = d.link.ensureStreams(d.life); err != nil {
			return err
		}
		clear(d.uploaded)
	}
	info, err := d.jobs.Info(d.life, jetstream.WithSubjectFilter(d.run.jobs()))
	if err != nil {
		return err
	}
	if info.State.Consumers == 0 {
		d.jobs = nil
		return nil
	}
	d.mu.Lock()
	for _, t := range d.tickets {
		if info.State.Subjects[d.run.job(t.id)] == 0 && time.Since(t.heard) > leaseTime {
			d.reissue(t)
		}
	}
	d.mu.Unlock()
	return d.publishDue()
}

// publishDue publishes waiting orders until roster.window of them are out. It
// does not wait for the broker between orders. The next audit finds any that
// were lost.
func (d *dispatcher) publishDue() error {
	var receipts []jetstream.PubAckFuture
	for len(receipts) < maxBatch {
		t := d.next()
		if t == nil {
			break
		}
		receipt, err := d.publish(t)
		if err != nil {
			return err
		}
		receipts = append(receipts, receipt)
	}
	if len(receipts) == maxBatch {
		d.wakeDispatcher()
	}
	for _, receipt := range receipts {
		select {
		case <-receipt.Ok():
		case err := <-receipt.Err():
			return err
		case <-d.life.Done():
			return nil
		}
	}
	return nil
}

func (d *dispatcher) next() *ticket {
	d.mu.Lock()
	defer d.mu.Unlock()
	for len(d.waiting) > 0 && d.out < d.roster.window() {
		t := d.waiting[0]
		if d.waiting = d.waiting[1:]; d.tickets[t.id] != nil {
			t.published = true
			d.out++
			return t
		}
	}
	return nil
}

func (d *dispatcher) publish(t *ticket) (jetstream.PubAckFuture, error) {
	if d.link.lacksAuth() {
		return nil, ErrRefused
	}
	for _, hash := range t.job.Blobs() {
		if err := d.ensureBlob(hash); err != nil {
			return nil, fmt.Errorf("cannot send %.12s: %w", hash, err)
		}
	}
	body, err := json.Marshal(order{d.run, t.id, build(), t.job, d.version})
	if err != nil {
		return nil, err
	}
	return d.link.js.PublishAsync(d.run.job(t.id), body)
}

// ensureBlob uploads a blob that the object store lacks, or that a worker could
// not fetch. It replaces a blob at most once in failTime, since an upload breaks
// other workers' downloads of it.
func (d *dispatcher) ensureBlob(hash bundle.Hash) (err error) {
	d.mu.Lock()
	unfetched := d.unfetched[hash]
	delete(d.unfetched, hash)
	d.mu.Unlock()
	at, there := d.uploaded[hash]
	if !there || unfetched {
		if there, err = d.link.holds(d.life, string(hash)); err != nil {
			return err
		}
	}
	if there && (!unfetched || time.Since(at) < failTime) {
		d.uploaded[hash] = at
		return nil
	}
	blob, err := d.cache.Open(d.life, hash)
	if err != nil {
		d.end(err)
		return err
	}
	defer blob.Close()
	if err = d.link.upload(d.life, string(hash), blob); err == nil {
		d.uploaded[hash] = time.Now()
	}
	return err
}

// purgeOrders deletes the run's orders, so that workers need not fetch each one
// to learn that the run is over.
func (d *dispatcher) purgeOrders() {
	if d.jobs != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		d.jobs.Purge(ctx, jetstream.WithPurgeSubject(d.run.jobs()))
	}
}
