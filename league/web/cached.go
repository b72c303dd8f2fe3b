package web

import (
	"context"
	"sync"
	"time"
)

const (
	// A value is kept for cacheFactor times as long as it took to compute.
	// A small tournament is thus always current, and no large one keeps a core busy.
	cacheFactor = 10
	// staleAfter is how long a visitor waits for a new value when there is an old one.
	staleAfter = 500 * time.Millisecond
)

// A cached is a value that all visitors share, and that one goroutine at a time renews.
type cached[T any] struct {
	mu      sync.Mutex
	value   T
	err     error
	due     time.Time     // zero until there is a value
	loading chan struct{} // closed when the load in progress ends
}

// get returns the value. If that has expired, it calls load with the old one,
// through the gate.
func (c *cached[T]) get(ctx context.Context, g gate, load func(old T) (T, error)) (value T, err error) {
	c.mu.Lock()
	if c.loading == nil && time.Now().After(c.due) {
		c.loading = make(chan struct{})
		go c.renew(g, c.value, load)
	}
	loading := c.loading
	var giveUp <-chan time.Time
	if !c.due.IsZero() {
		giveUp = time.After(staleAfter)
	}
	c.mu.Unlock()

	if loading != nil {
		select {
		case <-loading:
		case <-giveUp:
		case <-ctx.Done():
			return value, ctx.Err()
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.value, c.err
}

func (c *cached[T]) renew(g gate, old T, load func(T) (T, error)) {
	g.run(context.Background(), func() error {
		began := time.Now()
		value, err := load(old)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.value, c.err, c.due = value, err, time.Now().Add(cacheFactor*time.Since(began))
		close(c.loading)
		c.loading = nil
		return nil
	})
}

// A gate lets one piece of work through at a time.
type gate chan struct{}

func newGate() gate { return make(gate, 1) }

// run calls work when its turn comes, unless ctx is cancelled first.
func (g gate) run(ctx context.Context, work func() error) error {
	select {
	case g <- struct{}{}:
		defer func() { <-g }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}
