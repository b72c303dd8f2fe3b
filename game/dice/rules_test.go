package dice

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func moves(t *testing.T, text string) (parsed Moves) {
	t.Helper()
	if err := parsed.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return parsed
}

func TestRules(t *testing.T) {
	for _, test := range []struct {
		name, moves string
		points      [Players]int
		mover       Seat
		won, over   bool
	}{
		{name: "throws add up", moves: "45 12", points: [...]int{12, 0, 0}},
		{name: "saving passes the turn", moves: "45 S 12", points: [...]int{9, 3, 0}, mover: 1},
		{name: "a double costs only this turn", moves: "45 S S S 65 33", points: [...]int{9, 0, 0}, mover: 1},
		{name: "149 is not enough", moves: strings.Repeat("56 ", 13) + "24", points: [...]int{149, 0, 0}},
		{name: "150 wins unsaved", moves: "S " + strings.Repeat("56 ", 13) + "25", points: [...]int{0, 150, 0}, mover: 1, won: true, over: true},
		{name: "the last turn is played", moves: strings.Repeat("S ", 299), mover: 2},
		{name: "100 rounds are all", moves: strings.Repeat("11 ", 300), over: true},
	} {
		var p Position
		for _, move := range moves(t, test.moves) {
			if err := p.Play(move); err != nil {
				t.Fatalf("%s: %v", test.name, err)
			}
		}
		_, won := p.Winner()
		if points := [...]int{p.Points(0), p.Points(1), p.Points(2)}; points != test.points ||
			p.Mover() != test.mover || won != test.won || p.Over() != test.over {
			t.Errorf("%s: won %v, over %v in\n%v", test.name, won, p.Over(), p)
		}
	}
}

func TestImpossibleDiceAreRefused(t *testing.T) {
	var p Position
	if err := p.Play(Throwing(Throw{0, 7})); err == nil || p != (Position{}) {
		t.Errorf("error %v, position %#v", err, p)
	}
}

func TestDamagedRecords(t *testing.T) {
	for record, want := range map[string]string{
		`{"moves":"12`:     "unexpected end",
		`{"moves":"S 17"}`: `move 2: "17" is neither`,
		`{"moves":"` + strings.Repeat("56 ", 15) + `"}`: "move 15: the game is already over",
	} {
		if err := Replay(game.Record(record), func(game.Step) bool { return true }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", record, err, want)
		}
	}
}

func TestReplayStopsWhenAsked(t *testing.T) {
	for limit, want := range map[int]Throw{1: {}, 3: {1, 3}} {
		visits, last := 0, Throw{}
		err := Replay(game.Record(`{"moves":"12 13 14"}`), func(step game.Step) bool {
			visits++
			last, _ = step.Position.(Position).LastThrow()
			return visits < limit
		})
		if err != nil || visits != limit || last != want {
			t.Errorf("%d visits up to %v and error %v, want %d up to %v", visits, last, err, limit, want)
		}
	}
}

func drawMove(t *rapid.T) Move {
	if rapid.IntRange(0, 2).Draw(t, "save") == 0 {
		return Saving()
	}
	die := rapid.Uint8Range(1, Faces)
	return Throwing(Throw{die.Draw(t, "die"), die.Draw(t, "die")})
}

// TestTrackerFollowsAnyGame also plays servers that hand out IDs the other way round.
func TestTrackerFollowsAnyGame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		me := Seat(rapid.IntRange(0, Players-1).Draw(t, "seat"))
		ids := rapid.SampledFrom([][Players]ID{{0, 1, Self}, {1, 0, Self}}).Draw(t, "ids")
		orderKnown := ids[0] == 0
		var p Position
		var tracker Tracker
		for lastSeen := me; !p.Over(); {
			mover, move := p.Mover(), drawMove(t)
			if mover == me {
				tracker.Observe(ServerMessage{Verb: Turn, Points: p.Points(me)})
				lastSeen = me
				want := View{p.Saved(me), p.Saved(me.Next()), p.Saved(me.Previous()), p.Unsaved()}
				if got, err := DecodeView(tracker.View().Encode()); err != nil || orderKnown && got != want {
					t.Fatalf("view %+v, %v; want %+v", got, err, want)
				}
			}
			if throw, thrown := move.Throw(); thrown {
				tracker.Observe(ServerMessage{Verb: Thrw, Thrower: ids[me.ID(mover)], Throw: throw})
				orderKnown = orderKnown || lastSeen == me.Next() && mover == me.Previous()
				lastSeen = mover
			} else if mover == me {
				tracker.Saved()
			}
			if err := p.Play(move); err != nil {
				t.Fatal(err)
			}
			for id, want := range p.Scores(me) {
				if got := tracker.Scores()[ids[id]]; got != want {
					t.Fatalf("ID %d has %d points, want %d", id, got, want)
				}
			}
		}
	})
}

func TestViewOfAGameWithAHigherGoal(t *testing.T) {
	var tracker Tracker
	for id := range ID(Players) {
		for range 30 {
			tracker.Observe(ServerMessage{Verb: Thrw, Thrower: id, Throw: Throw{5, 6}})
		}
	}
	if _, err := DecodeView(tracker.View().Encode()); err != nil || tracker.Scores() != (Scores{330, 330, 330}) {
		t.Errorf("scores %v, error %v", tracker.Scores(), err)
	}
}

func TestViewKeepsWhatEachPlayerLacks(t *testing.T) {
	for _, c := range []struct {
		goal, throws int
		want         View
	}{
		{0, 10, View{Own: 110, Next: 110, Previous: 110}},
		{200, 10, View{Own: 60, Next: 60, Previous: 60}},
		{120, 10, View{Own: 140, Next: 140, Previous: 140}},
		{1000, 10, View{}},
		{0, 15, View{Own: 115, Next: 115, Previous: 115}}, // 165 each, so the goal must be 200
	} {
		tracker := Tracker{Goal: c.goal}
		for id := range ID(Players) {
			for range c.throws {
				tracker.Observe(ServerMessage{Verb: Thrw, Thrower: id, Throw: Throw{5, 6}})
			}
		}
		tracker.Saved()
		if got := tracker.View(); got != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func FuzzRecord(f *testing.F) {
	f.Add(`{"moves":"45 S 11 65"}`)
	f.Add(`{"moves":"47"}`)
	f.Fuzz(func(t *testing.T, text string) {
		var record, again Record
		if json.Unmarshal([]byte(text), &record) != nil {
			return
		}
		data, err := record.Encode()
		if err != nil || json.Unmarshal(data, &again) != nil || !slices.Equal(record.Moves, again.Moves) {
			t.Fatalf("%q came back as %q, %v", text, data, err)
		}
		_ = Replay(data, func(step game.Step) bool { return step.Position.String() != "" }) // may fail, but not panic
	})
}
