// Package crew runs a search's workers, each on a thread of its own.
package crew

import "sync"

// Repeat has every worker take a step, again and again until enough returns
// true. The workers call enough at the same time.
func Repeat[Worker any](workers []Worker, step func(Worker), enough func() bool) {
	work := func(w Worker) {
		for done := false; !done; done = enough() {
			step(w)
		}
	}
	var others sync.WaitGroup
	for _, w := range workers[1:] {
		others.Go(func() { work(w) })
	}
	work(workers[0])
	others.Wait()
}
