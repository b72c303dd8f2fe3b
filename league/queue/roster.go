package queue

import (
	"fmt"
	"maps"
	"time"
)

// remindTime is how often the user hears that there are still no workers.
const remindTime = 30 * time.Second

// A roster is a venue's list of the workers that are there.
type roster struct {
	url     string
	workers map[workerName]workerState
	slots   int

	told   int // how many workers the user last heard of
	toldAt time.Time
}

type workerState struct {
	slots  int
	seen   time.Time
	failed bool
}

func newRoster(url string) roster { return roster{url: url, workers: map[workerName]workerState{}} }

// record stores a worker's announcement, and reports whether the number of slots has changed.
func (r *roster) record(p presence, now time.Time) bool {
	was, slots := r.workers[p.Worker], max(0, min(p.Slots, maxSlots))
	r.slots += slots - was.slots
	r.workers[p.Worker] = workerState{slots, now, was.failed}
	if slots == 0 {
		delete(r.workers, p.Worker)
	}
	return slots != was.slots
}

// silent reports whether a worker has missed two announcements, or is not known.
func (r *roster) silent(name workerName, now time.Time) bool {
	return now.Sub(r.workers[name].seen) > 2*heartbeatTime
}

// window is how many orders to have published: enough that every slot has its
// next game waiting, and so few that another run soon gets its turn.
func (r *roster) window() int { return 2*r.slots + 2 }

func (r *roster) hasOtherThan(these map[workerName]bool) bool {
	for name := range r.workers {
		if !these[name] {
			return true
		}
	}
	return false
}

// firstFailure records that a worker failed, and reports whether that is news.
func (r *roster) firstFailure(name workerName) bool {
	worker, known := r.workers[name]
	if !known || worker.failed {
		return false
	}
	worker.failed = true
	r.workers[name] = worker
	return true
}

// news drops the workers that have fallen silent, and returns what the user
// has yet to hear, if anything.
func (r *roster) news(now time.Time) string {
	maps.DeleteFunc(r.workers, func(_ workerName, worker workerState) bool {
		silent := now.Sub(worker.seen) > leaseTime
		if silent {
			r.slots -= worker.slots
		}
		return silent
	})
	count := len(r.workers)
	if count == r.told && (count > 0 || now.Sub(r.toldAt) < remindTime) {
		return ""
	}
	r.told, r.toldAt = count, now
	if count == 0 {
		return fmt.Sprintf("no workers at %s: waiting for agon work to start on some machine", r.url)
	}
	return fmt.Sprintf("%s, for %s at once", plural(count, "worker"), plural(r.slots, "game"))
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
