package league_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/hub"
	"agon/internal/hint"
	"agon/internal/testkit"
	"agon/league"
	"agon/league/arena"
	"agon/league/bundle"
	"agon/league/catalog"
	"agon/league/schedule"
	"agon/league/standings"
	"agon/league/store"
)

func TestMain(m *testing.M) { testkit.Main(m) }

type venue func(arena.Job) hub.Result

func (v venue) Play(_ context.Context, job arena.Job) (hub.Result, error) { return v(job), nil }

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func newStore(t *testing.T) *store.Store {
	db, err := store.Create(filepath.Join(t.TempDir(), "agon.db"))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

// A roster gives each bot's hash, by its name.
type roster map[string]bundle.Hash

func (r roster) request(name string, format schedule.Format, seats int) league.Request {
	request := league.Request{Name: name, Game: catalog.Game{Name: "table", Seats: seats}, Format: format, Update: true}
	for _, bot := range slices.Sorted(maps.Keys(r)) {
		request.Bots = append(request.Bots, arena.Bot{Name: bot, Hash: r[bot]})
	}
	return request
}

// play stops after the most games, if that is not negative.
func play(t rapid.TB, db *store.Store, request league.Request, at venue, most int) store.Tournament {
	t.Helper()
	run, err := league.Begin(db, request)
	must(t, err)
	defer run.Close()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	count := func() {
		if most--; most == -1 {
			stop()
		}
	}
	count()
	if err := run.Play(ctx, league.Runner{Venue: at, Jobs: 1}, count); !errors.Is(err, context.Canceled) {
		must(t, err)
	}
	stored, err := db.Find(request.Name)
	must(t, err)
	return stored
}

// signed records who played on which deal.
func signed(job arena.Job) hub.Result {
	result := hub.Result{Seats: make([]hub.SeatResult, len(job.Bots)), Record: fmt.Append(nil, job.Seed)}
	for _, bot := range job.Bots {
		result.Record = fmt.Appendf(result.Record, " %s=%s", bot.Name, bot.Hash)
	}
	return result
}

// TestUpdates changes a roster at random, and often before the last change has
// been played out.
func TestUpdates(t *testing.T) {
	db, tournaments := newStore(t), 0
	rapid.Check(t, func(t *rapid.T) {
		tournaments++
		seats, format := rapid.IntRange(2, 3).Draw(t, "seats"), rapid.SampledFrom([]schedule.Format{schedule.RoundRobin, schedule.Gauntlet}).Draw(t, "format")
		bots, rounds := roster{"a": "1", "b": "1", "c": "1"}, 1
		played := map[int]string{}
		referee := func(job arena.Job) hub.Result {
			result := signed(job)
			if played[job.Number] != "" || slices.Contains(slices.Collect(maps.Values(played)), string(result.Record)) {
				t.Errorf("game %d, %s, is played again", job.Number, result.Record)
			}
			played[job.Number] = string(result.Record)
			return result
		}
		update := func(most int) store.Tournament {
			request := bots.request(fmt.Sprint(tournaments), format, seats)
			request.Rounds = rounds
			return play(t, db, request, referee, most)
		}
		for range rapid.IntRange(1, 4).Draw(t, "updates") {
			update(rapid.IntRange(0, 8).Draw(t, "games"))
			bot, hash := rapid.SampledFrom([]string{"a", "b", "c", "d"}).Draw(t, "bot"), rapid.SampledFrom([]bundle.Hash{"", "1", "2"}).Draw(t, "hash")
			if hash != "" {
				bots[bot] = hash
			} else if bot != "a" && len(bots) > seats {
				delete(bots, bot)
			}
			rounds = max(rounds, rapid.IntRange(1, 4-seats).Draw(t, "rounds"))
		}
		tournament := update(-1)

		counted := map[string]bool{}
		must(t, db.Games(tournament.ID, store.Filter{}, func(game store.Game) error {
			current, seated := true, ""
			for seat, bot := range game.Bots {
				current = current && game.Versions[seat].Hash == bots[bot]
				seated += fmt.Sprintf(" %s=%s", bot, game.Versions[seat].Hash)
			}
			if game.Superseded == current || !strings.HasSuffix(played[game.Number], seated) {
				t.Fatalf("%s is stored as %+v", played[game.Number], game)
			}
			if current {
				counted[fmt.Sprint(game.Round, game.Bots)] = true
			}
			return nil
		}))
		want := rounds * schedule.Plan{Format: format, Bots: len(bots), Seats: seats}.GamesPerRound()
		s, err := standings.Compute(db, tournament.ID)
		must(t, err)
		if len(counted) != want || s.Games != want || len(s.Rows) != len(bots) ||
			tournament.Planned != want || tournament.Played != want || tournament.Superseded != len(played)-want {
			t.Fatalf("want %d games of the %d played, but have %v in %+v", want, len(played), counted, tournament)
		}
	})
}

func TestSwissRefusesAnUpdate(t *testing.T) {
	db := newStore(t)
	play(t, db, roster{"a": "1", "b": "1"}.request("swiss", schedule.Swiss, 2), signed, -1)
	_, err := league.Begin(db, roster{"a": "1", "b": "2"}.request("swiss", schedule.Swiss, 2))
	if !strings.Contains(hint.Of(err), "pairings follow from every earlier result") {
		t.Errorf("%v: %s", err, hint.Of(err))
	}
}

// Four bots use no chance. The earlier name wins, but b crashes against d.
func TestRoundsThatOnlyRepeatMoveNoRating(t *testing.T) {
	referee := func(job arena.Job) hub.Result {
		result := hub.Result{Seats: make([]hub.SeatResult, 2), Record: []byte("{}")}
		for seat, bot := range job.Bots {
			result.Seats[seat].Place = int(bot.Name[0] - 'a')
			if bot.Name == "b" && job.Bots[1-seat].Name == "d" {
				// A time-out need not come at the same move each time.
				result.Seats[seat].Fault, result.Record = &hub.Fault{Kind: hub.FaultTimeout}, fmt.Append(nil, job.Number)
			}
		}
		return result
	}
	db := newStore(t)
	for _, format := range []schedule.Format{schedule.RoundRobin, schedule.Gauntlet} {
		rate := func(rounds int) map[string][2]float64 {
			request := roster{"a": "1", "b": "1", "c": "1", "d": "1"}.request(string(format), format, 2)
			request.Rounds = rounds
			s, err := standings.Compute(db, play(t, db, request, referee, -1).ID)
			must(t, err)
			ratings := map[string][2]float64{}
			for _, row := range s.Rows {
				ratings[row.Bot] = [2]float64{row.Rating, row.Error}
			}
			return ratings
		}
		if one, ten := rate(1), rate(10); !reflect.DeepEqual(one, ten) || one["a"][0] <= one["b"][0] {
			t.Errorf("%s: %v after one round, and %v after ten", format, one, ten)
		}
	}
}
