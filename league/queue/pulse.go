package queue

import (
	"context"
	"sync"
	"time"
)

const (
	pulseTime = 250 * time.Millisecond
	// freezeTime is the shortest gap in the pulse that counts as a freeze.
	freezeTime = 2 * time.Second
)

// A pulse notices when this process was not running, as on a machine that was
// paused. The referee's clock runs on meanwhile, and would blame a bot.
type pulse struct {
	mu     sync.Mutex
	last   time.Time
	thawed time.Time // the end of the latest freeze
}

func (p *pulse) run(ctx context.Context) {
	for p.beat(); pause(ctx, pulseTime); {
		p.beat()
	}
}

// beat returns the end of the latest freeze.
func (p *pulse) beat() time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if !p.last.IsZero() && now.Sub(p.last) > freezeTime {
		p.thawed = now
	}
	p.last = now
	return p.thawed
}

func (p *pulse) frozeSince(start time.Time) bool { return p.beat().After(start) }
