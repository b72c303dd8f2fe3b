package practice

import (
	"log/slog"
	"sync/atomic"

	"agon/hub"
	"agon/league/catalog"
	"agon/league/store"
)

// maxBacklog is how many finished games may wait for the database.
const maxBacklog = 10000

// A recorder stores games one at a time, so that a slow disk holds up no game.
type recorder struct {
	log     *slog.Logger
	backlog chan entry
	stopped chan struct{}
	stored  map[catalog.Name]*atomic.Int64
	lost    atomic.Int64
}

type entry struct {
	game   catalog.Name
	names  []string
	result hub.Result
	number chan<- int
}

func startRecorder(db *store.Store, log *slog.Logger) *recorder {
	r := &recorder{
		log: log, backlog: make(chan entry, maxBacklog), stopped: make(chan struct{}),
		stored: map[catalog.Name]*atomic.Int64{catalog.Reversi: {}, catalog.Dice: {}},
	}
	go func() {
		defer close(r.stopped)
		for e := range r.backlog {
			number, err := db.AddPractice(e.game, e.names, e.result)
			if err != nil {
				r.lose(e, err.Error())
				continue
			}
			r.stored[e.game].Add(1)
			e.number <- number
		}
	}()
	return r
}

// add queues a game. The channel gives its number once it is stored, or 0 if it is lost.
func (r *recorder) add(game catalog.Name, names []string, result hub.Result) <-chan int {
	number := make(chan int, 1)
	e := entry{game, names, result, number}
	select {
	case r.backlog <- e:
	default:
		r.lose(e, "games end faster than the database takes them")
	}
	return number
}

// lose logs a game that could not be stored, with its record, so that it can be recovered.
func (r *recorder) lose(e entry, cause string) {
	r.lost.Add(1)
	r.log.Error("cannot record a game", "cause", cause, "server", e.game, "players", e.names, "record", string(e.result.Record))
	e.number <- 0
}

// stop stores what is queued. No add may follow.
func (r *recorder) stop() {
	close(r.backlog)
	<-r.stopped
}
