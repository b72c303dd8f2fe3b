package web_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/testkit"
	"agon/league/store/storetest"
)

const mebibyte = 1 << 20

// BenchmarkPracticeGames plays 200 games at once, each with an event stream.
// The clients take 200 ms of their 500 for a move, so any time-out is false.
func BenchmarkPracticeGames(b *testing.B) {
	const games, thinkTime = 200, 200 * time.Millisecond
	d := serve(b, newDatabase(b), "AGON_REVERSI_PACE=", "AGON_REVERSI_REPLY=", "AGON_REVERSI_REJOIN=0s")
	c := d.visitor()
	var everybody sync.WaitGroup
	begin, ends := make(chan struct{}), make([]state, games)
	for i := range games {
		id := decode[state](b, c.post("/api/games", `{"move_time_ms":500}`, http.StatusCreated)).ID
		states := c.watch(id)
		everybody.Go(func() { ends[i] = last(states) })
		for range 2 {
			everybody.Go(func() {
				<-begin
				playAtRandom(testkit.Dial(b, d.reversi), reversi.GameID(id), thinkTime)
			})
		}
	}
	c.get("/metrics", "agon_event_streams 200", "agon_open_games 200")
	b.ResetTimer()
	close(begin)
	everybody.Wait()

	var timeouts, recorded float64
	for _, end := range ends {
		if fault := cmp.Or(end.Seats[0].Fault, end.Seats[1].Fault); fault != nil && fault.Kind == hub.FaultTimeout {
			timeouts++
		} else if fault != nil {
			b.Error(fault)
		}
		if end.Replay != "" {
			recorded++
		}
	}
	b.ReportMetric(timeouts, "false-timeouts")
	b.ReportMetric(recorded, "games-recorded")
	b.ReportMetric(float64(testkit.PeakMemory(d.Pid()))/mebibyte, "peak-MiB")
}

// playAtRandom is a client, up to the end of the game or its refusal.
func playAtRandom(line *testkit.Line, id reversi.GameID, thinkTime time.Duration) {
	defer line.Close()
	line.Say(reversi.VersionLine(reversi.Protocol1), reversi.IDLine(id), reversi.PlayerLine(reversi.Wish{}))
	var me reversi.Player
	for {
		switch said := line.Next(); {
		case strings.HasPrefix(said, "+ YOU"):
			me, _ = reversi.ParseYou(said)
		case said == reversi.LineWait:
			line.Say(reversi.LineOKWait)
		case strings.HasPrefix(said, "+ MOVE "):
			board, _ := reversi.ReadField(func() (string, error) { return line.Next(), nil })
			line.Say(reversi.LineThinking)
			time.Sleep(thinkTime)
			moves := (&reversi.Position{Board: board, ToMove: me.Color}).Moves()
			line.Say(reversi.PlayLine(moves[rand.N(len(moves))]))
		case reversi.BeginsEnding(said), strings.HasPrefix(said, "-"):
			return
		}
	}
}

// BenchmarkLargeTournament has 50 visitors ask at once for the pages of 300
// bots and a million games, before and after the standings are known.
func BenchmarkLargeTournament(b *testing.B) {
	d := serve(b, storetest.Large(b, 300, 1_000_000))
	c := d.visitor()
	crowd := func() time.Duration {
		began := time.Now()
		var visitors sync.WaitGroup
		for i := range 50 {
			page := []string{"", "cross-3-7.html", "games-5000.html", fmt.Sprintf("bot-b%d.html", i)}[i%4]
			visitors.Go(func() { c.get("/tournaments/large/" + page) })
		}
		visitors.Wait()
		return time.Since(began)
	}
	b.ResetTimer()
	b.ReportMetric(crowd().Seconds(), "s/first-50-pages")
	b.ReportMetric(crowd().Seconds(), "s/next-50-pages")
	b.ReportMetric(float64(testkit.PeakMemory(d.Pid()))/mebibyte, "peak-MiB")
}
