package match

import (
	"context"
	"time"
)

// settleTime is the longest wait for a player that has started but is busy.
const settleTime = 500 * time.Millisecond

// A settlingStream can wait to learn the fate of a player that has not spoken
// when its game ends. Otherwise, of two players that both fail at once, only
// the one that was asked first would be charged.
type settlingStream struct {
	*seatStream
	ctx context.Context
}

// Settle returns once the player has spoken, has ended, or waits for input.
// From then on, nothing that it does is part of the game.
func (s settlingStream) Settle() {
	s.settled.Do(func() {
		defer s.finish()
		for began := time.Now(); !s.isSettled(began); {
			select {
			case <-s.kept.Exited():
				return
			case <-s.ctx.Done():
				return
			case <-time.After(lookEvery):
			}
		}
	})
}

func (s *seatStream) isSettled(began time.Time) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.look(); s.finished != 0 || s.spoke || waiting(s.channel) > 0 {
		return true
	}
	if s.started.After(began) {
		began = s.started
	}
	if !s.isStarting() && time.Since(began)-s.excused(began) > settleTime {
		return true
	}
	return (s.stdin == nil || waiting(s.stdin) == 0) && allAsleep(s.kept.Processes())
}
