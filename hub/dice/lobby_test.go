package dice

import (
	"context"
	"log/slog"
	"reflect"
	"slices"
	"sync"
	"testing"

	"agon/hub"
	"agon/internal/testkit"
)

func TestLobbyReportsFinishedGames(t *testing.T) {
	type report struct {
		names  []string
		result hub.Result
	}
	reports := make(chan report)
	lobby := Lobby{
		Settings: patient,
		Log:      slog.New(slog.DiscardHandler),
		Finished: func(names []string, result hub.Result) { reports <- report{names, result} },
	}
	listener := testkit.Listen(t)
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() { lobby.Serve(ctx, listener) })

	clients := map[string]client{"ann": holdAt("ann", 20), "bob": holdAt("bob", 35), "cyd": holdAt("cyd", 50)}
	for settings := patient; settings.Seed < patient.Seed+3; settings.Seed++ {
		for _, run := range clients {
			conn := testkit.Dial(t, listener.Addr().String())
			running.Go(func() { run(conn) })
		}
		got := <-reports
		if !slices.Equal(slices.Sorted(slices.Values(got.names)), []string{"ann", "bob", "cyd"}) {
			t.Fatalf("names %q", got.names)
		}
		want, _ := play(t, settings, clients[got.names[0]], clients[got.names[1]], clients[got.names[2]])
		if !reflect.DeepEqual(got.result, want) {
			t.Errorf("seed %d: the lobby reports %+v, but Play gives %+v", settings.Seed, got.result, want)
		}
	}
}
