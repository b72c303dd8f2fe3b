package compare

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"agon/hub"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/internal/sprt"
	"agon/league/schedule"
	"agon/league/store"
)

// A venue gives the record of a game that the new bot wins, or an error.
type venue func(job arena.Job) (record string, err error)

func (v venue) Play(_ context.Context, job arena.Job) (hub.Result, error) {
	record, err := v(job)
	result := hub.Result{Seats: []hub.SeatResult{{Place: 1}, {Place: 1}}, Record: []byte(record)}
	result.Seats[slices.IndexFunc(job.Bots, func(bot arena.Bot) bool { return bot.Name == "new" })].Place = 0
	return result, err
}

// broken is a venue at which every seat has a fault.
type broken struct{}

func (broken) Play(context.Context, arena.Job) (hub.Result, error) {
	return hub.Result{Seats: []hub.SeatResult{{Fault: &hub.Fault{}}, {Fault: &hub.Fault{}}}}, nil
}

func play(t *testing.T, elo1 float64, at venue) (*Match, error) {
	return playIn(t, t.TempDir(), elo1, at)
}

func playIn(t *testing.T, dir string, elo1 float64, at arena.Venue) (*Match, error) {
	db, err := store.Create(filepath.Join(dir, "agon.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	q := Question{Elo1: elo1, Seats: 2, MaxDeals: 100}
	run, err := league.Begin(db, league.Request{
		Name: "match", Game: catalog.Game{Seats: 2}, Format: schedule.Panel, Rounds: q.MaxDeals,
		Bots: []arena.Bot{{Name: "new"}, {Name: "old"}}, Opponents: map[string]int{"old": 0},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	return Play(t.Context(), db, run, league.Runner{Venue: at, Jobs: 3, Note: func(string) {}}, q, func(*Match) {})
}

func TestOneDealOverAndOverDecidesNothing(t *testing.T) {
	m, err := play(t, 1000, func(arena.Job) (string, error) { return "same", nil })
	if err != nil || m.Verdict != OnlyRepeats || m.LLR < sprt.Bound {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestSomeRepeatsStopNothing(t *testing.T) {
	m, err := play(t, 30, func(job arena.Job) (string, error) { return fmt.Sprint(job.Number / 12), nil })
	if err != nil || m.Verdict != Yes {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestUnplayableDealsAreLeftOut(t *testing.T) {
	m, err := play(t, 200, func(job arena.Job) (string, error) {
		if job.Number == 3 {
			return "", hub.ErrReferee
		}
		return fmt.Sprint(job.Seed), nil
	})
	if err != nil || m.Verdict != Yes || m.Skipped != 1 || m.Games != 16 {
		t.Errorf("%+v, %v", m, err)
	}
	_, err = play(t, 200, func(arena.Job) (string, error) { return "", hub.ErrReferee })
	if err == nil || !strings.Contains(err.Error(), "8 deals in a row") {
		t.Errorf("a referee that always fails gives %v", err)
	}
}

func TestTwoBrokenBotsStopItUntilTheyWork(t *testing.T) {
	dir := t.TempDir()
	if _, err := playIn(t, dir, 200, broken{}); err == nil || !strings.Contains(err.Error(), "both bots had a fault") {
		t.Fatalf("two bots that always fail give %v", err)
	}
	m, err := playIn(t, dir, 200, venue(func(job arena.Job) (string, error) { return fmt.Sprint(job.Seed), nil }))
	if err != nil || m.Verdict != Yes {
		t.Errorf("once they work: %+v, %v", m, err)
	}
}

func TestSentenceClaimsOnlyWhatWasTested(t *testing.T) {
	for want, m := range map[string]Match{
		"a is stronger than b":                          {Verdict: Yes, Question: Question{Elo1: 30}},
		"a is not 30 Elo stronger than b":               {Verdict: No, Question: Question{Elo1: 30}},
		"a is more than 5 Elo stronger than b":          {Verdict: Yes, Question: Question{Elo0: 5, Elo1: 30}},
		"a is at most 20 Elo weaker than b":             {Verdict: Yes, Question: Question{Elo0: -20}},
		"a is weaker than b":                            {Verdict: No, Question: Question{Elo0: -20}},
		"a is more than 5 Elo weaker than b":            {Verdict: No, Question: Question{Elo0: -20, Elo1: -5}},
		"It is still open whether a is stronger than b": {Verdict: OutOfGames, Question: Question{Elo1: 30}},
	} {
		m.sample = sprt.NewSample(2)
		if got := m.Sentence("a", "b"); !strings.HasPrefix(got, want+": +0 Elo (") {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
