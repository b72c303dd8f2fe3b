package rating_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"agon/hub"
	"agon/league"
	"agon/league/arena"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/standings"
	"agon/league/store"
)

// A scenarioVenue plays a scenario's games for a run, one at a time.
type scenarioVenue struct {
	scenario
	luck *rand.Rand
}

func (v scenarioVenue) Play(_ context.Context, job arena.Job) (result hub.Result, _ error) {
	var seated []float64
	for _, bot := range job.Bots {
		number, _ := strconv.Atoi(bot.Name)
		seated = append(seated, v.bots[number])
	}
	for _, place := range v.play(seated, job.Seed, v.luck) {
		result.Seats = append(result.Seats, hub.SeatResult{Place: int(place)})
	}
	result.Record = fmt.Append(nil, job.Number)
	return result, nil
}

// The coverage tests leave out the database, which would take most of their
// time. This shows that a real run and its standings give the same ratings.
func TestStandingsAreWhatCoverageMeasures(t *testing.T) {
	db, err := store.Create(filepath.Join(t.TempDir(), "agon.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	const seed = 5
	for _, s := range scenarios[:6] {
		request := league.Request{Name: s.name, Game: catalog.Game{Name: "table", Seats: s.seats}, Format: s.format, Rounds: s.rounds, Seed: new(uint64(seed))}
		for number := range s.bots {
			request.Bots = append(request.Bots, arena.Bot{Name: strconv.Itoa(number)})
		}
		run, err := league.Begin(db, request)
		if err != nil {
			t.Fatal(err)
		}
		defer run.Close()
		if err := run.Play(t.Context(), league.Runner{Venue: scenarioVenue{s, rand.New(rand.NewPCG(seed, 1))}, Jobs: 1}, func() {}); err != nil {
			t.Fatal(err)
		}
		got, err := standings.Compute(db, run.ID)
		if err != nil || len(got.Rows) != len(s.bots) || run.Rules.Deals != schedule.DealPerGroup {
			t.Fatalf("%s: %+v, %v", s.name, got, err)
		}
		want := s.rate(t, s.evidence(seed))
		for _, row := range got.Rows {
			if number, _ := strconv.Atoi(row.Bot); math.Abs(row.Rating-want[number].Elo) > 0.06 || math.Abs(row.Error-want[number].Error) > 0.06 {
				t.Errorf("%s: %+v, want %+v", s.name, row, want[number])
			}
		}
	}
}
