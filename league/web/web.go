// Package web is Agon's web site: tournaments and their replays, Reversi games
// to watch and play, a JSON API and metrics. Report writes the tournaments'
// pages as files.
package web

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/net/netutil"

	"agon/internal/settings"
	"agon/league/practice"
	"agon/league/store"
)

// The site's limits.
const (
	maxConns   = 4096
	maxStreams = 2048
	maxHeader  = 32 << 10
	maxBody    = 4 << 10
	readTime   = 10 * time.Second // for a whole request
	workTime   = 30 * time.Second // to make an answer
	writeTime  = 60 * time.Second // to make it and send it
	stopTime   = 2 * time.Second
)

// Limits are those of the site's limits that variables set.
type Limits struct {
	Rate settings.Count `envconfig:"AGON_HTTP_RATE" default:"100" desc:"requests a second from one address, in bursts of ten times that; 0 is no limit"`
}

// A Site is all that the pages are made from.
type Site struct {
	Limits
	Token    string // makes a visitor staff; if empty, nobody is
	DB       *store.Store
	Practice *practice.Servers
	Log      *slog.Logger
}

type server struct {
	Site
	archive              *archive
	limiter              *limiter
	pageGate, replayGate gate
	replies              *lru.Cache[string, reply]
	streams              atomic.Int64
}

// Serve answers requests until ctx is cancelled, and then closes listener.
func (site Site) Serve(ctx context.Context, listener net.Listener) error {
	s := &server{Site: site, archive: newArchive(site.DB), limiter: newLimiter(int(site.Rate)), pageGate: newGate(), replayGate: newGate()}
	s.replies, _ = lru.New[string, reply](keptReplies) // fails only for a size below 1
	web := &http.Server{
		Handler:        s.handler(),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ReadTimeout:    readTime,
		WriteTimeout:   writeTime,
		IdleTimeout:    readTime,
		MaxHeaderBytes: maxHeader,
		ErrorLog:       slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn),
	}
	defer web.Close()
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(netutil.LimitListener(listener, maxConns)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), stopTime)
	defer cancel()
	web.Shutdown(grace) // Close ends the requests that take longer
	return nil
}

// A route answers a request, or returns an error having written nothing.
type route func(http.ResponseWriter, *http.Request) error

func (s *server) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, answer := range map[string]route{
		"GET /":                                func(http.ResponseWriter, *http.Request) error { return notFound("page") },
		"GET /{$}":                             s.home,
		"GET /index.html":                      s.home,
		"GET /assets/{file}":                   s.asset,
		"GET /healthz":                         s.health,
		"GET /tournaments/{tournament}/{$}":    s.tournamentPage,
		"GET /tournaments/{tournament}/{file}": s.tournamentPage,

		"GET /staff":  s.staffPage,
		"POST /staff": s.signIn,

		"GET /play":              s.newGamePage,
		"POST /play":             s.createFromForm,
		"GET /play/{id}":         s.gamePage,
		"POST /play/{id}/accept": s.accept,
		"POST /play/{id}/end":    s.end,

		"GET /api/tournaments":                             s.apiTournaments,
		"GET /api/tournaments/{tournament}":                s.api(apiTournament),
		"GET /api/tournaments/{tournament}/standings":      s.api(apiStandings),
		"GET /api/tournaments/{tournament}/bots/{bot}":     s.api(apiBot),
		"GET /api/tournaments/{tournament}/games":          s.api(apiGames),
		"GET /api/tournaments/{tournament}/games/{number}": s.api(s.apiGame),
		"POST /api/games":                                  s.createFromJSON,
		"GET /api/games/{id}":                              s.apiState,
		"GET /api/games/{id}/events":                       s.events,
		"POST /api/games/{id}/moves":                       s.move,
	} {
		mux.Handle(pattern, s.handle(answer))
	}
	metrics := s.newMetrics()
	mux.Handle("GET /metrics", metrics.handler())
	return metrics.measure(s.guard(keepPrefix(mux)))
}

func (s *server) handle(answer route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := answer(w, r); err != nil {
			s.refuse(w, r, err)
		}
	}
}

func (s *server) health(w http.ResponseWriter, _ *http.Request) error {
	if _, err := s.DB.Bots(0); err != nil {
		return err
	}
	w.Write([]byte("ok\n"))
	return nil
}
