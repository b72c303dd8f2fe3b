package web

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics is a prometheus.Collector that asks the server at every scrape.
type metrics struct {
	server   *server
	registry *prometheus.Registry
	requests *prometheus.CounterVec
}

func (s *server) newMetrics() *metrics {
	m := &metrics{s, prometheus.NewRegistry(), prometheus.NewCounterVec(
		prometheus.CounterOpts{Name: "agon_http_requests_total", Help: "Requests answered."}, []string{"code"})}
	m.registry.MustRegister(m, m.requests, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8})
}

func (m *metrics) measure(next http.Handler) http.Handler {
	return promhttp.InstrumentHandlerCounter(m.requests, next)
}

// Describe sends no descriptions, since the set of tournaments changes.
func (m *metrics) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (m *metrics) Collect(out chan<- prometheus.Metric) {
	emit := func(name, help string, kind prometheus.ValueType, value int64, labels prometheus.Labels) {
		if metric, err := prometheus.NewConstMetric(prometheus.NewDesc("agon_"+name, help, nil, labels), kind, float64(value)); err == nil {
			out <- metric
		}
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	stats := m.server.Practice.Stats()
	emit("open_games", "Reversi practice games that are open.", gauge, stats.OpenGames, nil)
	emit("running_bots", "Copies of our Reversi bot that are running.", gauge, stats.Bots, nil)
	emit("event_streams", "Visitors watching a game.", gauge, m.server.streams.Load(), nil)
	emit("expired_games_total", "Practice games given up for want of a move.", counter, stats.Expired, nil)
	emit("unrecorded_games_total", "Finished practice games that could not be stored.", counter, stats.Unrecorded, nil)
	for game, count := range map[string]int64{"reversi": stats.RecordedReversi, "dice": stats.RecordedDice} {
		emit("practice_games_total", "Practice games stored.", counter, count, prometheus.Labels{"game": game})
	}

	ctx, cancel := context.WithTimeout(context.Background(), workTime)
	defer cancel()
	list, _ := m.server.archive.summaries(ctx) // /healthz reports on the database
	for _, t := range list {
		labels := prometheus.Labels{"tournament": t.Name, "game": string(t.Game)}
		emit("tournament_games_played", "Games that a tournament has stored.", gauge, int64(t.Played), labels)
		emit("tournament_games_planned", "Games in a tournament's schedule.", gauge, int64(t.Planned), labels)
	}
}
