package csrobots

import (
	"strings"
	"testing"

	game "agon/game/csrobots"
)

// A table plays a game in one goroutine. Views pass through their encoding, as
// they do between a connector and its thinker.
type table struct {
	*game.Game
	seats []*seat
}

type seat struct {
	strategy
	tracker  *game.Tracker
	encoder  game.ViewEncoder
	view     game.View
	commands []game.Command
}

type maker func(*game.Map) strategy

func newTable(t testing.TB, s *game.Scenario, makers ...maker) *table {
	t.Helper()
	tb := &table{Game: game.NewGame(s)}
	robots := s.Robots()[:len(makers)]
	for _, r := range robots {
		tb.Join(r.ID)
	}
	for i, r := range robots {
		tracker, err := game.NewTracker(s.Map(), r, tb.Appearances(r.ID))
		if err != nil {
			t.Fatal(err)
		}
		tb.seats = append(tb.seats, &seat{strategy: makers[i](s.Map()), tracker: tracker})
	}
	return tb
}

func (tb *table) turn() {
	commands := make(map[game.RobotID]game.Command)
	for _, s := range tb.seats {
		if me := s.tracker.Me(); s.tracker.Alive() {
			s.tracker.See(tb.PackagesAt(me.At))
			if err := s.view.Decode(s.encoder.Encode(s.tracker.View())); err != nil {
				panic(err)
			}
			commands[me.ID] = s.decide(&s.view)
			s.commands = append(s.commands, commands[me.ID])
			s.tracker.Pay(commands[me.ID].Bid)
		}
	}
	tb.Play(commands)
	for _, s := range tb.seats {
		if s.tracker.Alive() {
			s.tracker.Apply(tb.UpdateFor(s.tracker.Me().ID))
		}
	}
}

func (tb *table) finish() *table {
	for !tb.Over() {
		tb.turn()
	}
	return tb
}

func (tb *table) score(id game.RobotID) game.Amount {
	for _, r := range tb.Ranking() {
		if r.ID == id {
			return r.Score
		}
	}
	return 0
}

// said returns a seat's commands other than moves, separated by ";".
func (tb *table) said(seat int) string {
	var lines []string
	for _, c := range tb.seats[seat].commands {
		if c.Verb != game.Move {
			lines = append(lines, strings.TrimSpace(game.EncodeCommand(c)))
		}
	}
	return strings.Join(lines, ";")
}

func generate(t testing.TB, r game.Recipe) *game.Scenario {
	t.Helper()
	s, err := game.Generate(r)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// depot is a lone robot with far more packages than it can lift at once.
func depot(seed uint64) game.Recipe {
	return game.Recipe{Seed: seed, Robots: 1, Side: 120, Bases: 3, Packages: 300, MaxWeight: 60, Strength: 200, Money: 1_000_000}
}

// turnsToDeliverAll fails the test if the strategy leaves anything undelivered.
func turnsToDeliverAll(t testing.TB, s *game.Scenario, strategy maker) int {
	t.Helper()
	tb := newTable(t, s, strategy)
	var total game.Amount
	for _, at := range tb.Piles() {
		total += game.Weight(tb.PackagesAt(at))
	}
	if got := tb.finish().score(0); got != total {
		t.Fatalf("delivered %d of %d", got, total)
	}
	return tb.Turn()
}

// smartWins plays each seed's map from both seats and counts the games in which
// smart outscores dumb.
func smartWins(t testing.TB, seeds uint64) (wins, games int) {
	t.Helper()
	for seed := range seeds {
		s := generate(t, game.Recipe{Seed: seed})
		if tb := newTable(t, s, newSmart, newDumb).finish(); tb.score(0) > tb.score(1) {
			wins++
		}
		if tb := newTable(t, s, newDumb, newSmart).finish(); tb.score(1) > tb.score(0) {
			wins++
		}
	}
	return wins, 2 * int(seeds)
}
