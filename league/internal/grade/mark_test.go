package grade

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"agon/hub"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestLeadersShareThePoint(t *testing.T) {
	fault := hub.SeatResult{Fault: &hub.Fault{}}
	for i, c := range []struct {
		seats []hub.SeatResult
		want  float64
	}{
		{[]hub.SeatResult{{}, {Place: 1}}, 1},
		{[]hub.SeatResult{{}, {}}, 0.5},
		{[]hub.SeatResult{{Place: 1}, {}, {Place: 2}}, 0},
		{[]hub.SeatResult{{}, {}, fault}, 0.5},
		{[]hub.SeatResult{{}, fault}, 1},
		{[]hub.SeatResult{fault, fault}, 0},
	} {
		if got := Points(hub.Result{Seats: c.seats}, 0); got != c.want {
			t.Errorf("case %d: %v, want %v", i, got, c.want)
		}
	}
}

// rounds returns a record of two games a round, with the points given.
func rounds(points ...float64) (r Record) {
	for _, p := range points {
		r = append(r, Round{Games: 2, Points: p})
	}
	return r
}

func markOf(line Line, r Record) Mark {
	line.Rounds = len(r)
	return Rubric{Lines: []Line{line}}.Mark([]Part{line.Earn("x", r)}, false)
}

func TestMarksAreLinearBetweenNoneAndFull(t *testing.T) {
	ramp, pass := Line{Marks: 5, None: 0.5, Full: 0.9}, Line{Marks: 5, None: 0.7, Full: 0.7}
	for i, c := range []struct {
		line   Line
		record Record
		want   float64
	}{
		{ramp, rounds(1, 1, 1, 1, 0), 0}, {ramp, rounds(1, 1, 1, 1, 1), 0}, {ramp, rounds(2, 2, 1, 1, 1), 2.5},
		{ramp, rounds(2, 2, 2, 2, 1), 5}, {ramp, rounds(2, 2, 2, 2, 2), 5},
		{pass, rounds(2, 2, 1, 1, 1), 5}, {pass, rounds(2, 2, 1, 1, 0.5), 0},
	} {
		if got := markOf(c.line, c.record).Value; got != c.want {
			t.Errorf("case %d: %v, want %v", i, got, c.want)
		}
	}
	if got := (Line{Rounds: 2, Marks: 4, Full: 1}).Earn("x", rounds(2, 1, 0, 0)).Mark; got != 3 {
		t.Errorf("rounds beyond the line's own count: %v", got)
	}
}

func TestWhatIsFlagged(t *testing.T) {
	line := Line{Marks: 10, Full: 1}
	broken := Record{{Games: 2, Faults: 2}, {Games: 2, Faults: 2}}
	if m := markOf(line, broken); m.Luck != 0 || m.Settle != 0 {
		t.Errorf("a broken bot: %+v", m)
	}
	repeated := Record{{Games: 2, Points: 1}, {Games: 2, Points: 1, Repeats: 2}}
	if m := markOf(line, repeated); m.Luck != 0 || markOf(line, repeated[:1]).Luck == 0 {
		t.Errorf("a round that repeats the first: %+v", m)
	}
	// Wilson's interval for half of n games is within a tenth from n = 93.
	if m := markOf(line, rounds(1, 1, 1, 1, 1)); math.Abs(m.Luck-2.63) > 0.01 || m.Settle != 47 {
		t.Errorf("five even rounds: %+v", m)
	}
	if m := markOf(line, rounds(2, 0, 2, 0)); m.Settle != 93 {
		t.Errorf("rounds whose games go together: %+v", m)
	}
	if m := markOf(Line{Marks: 10, None: 0.5, Full: 0.5}, rounds(1, 1)); m.Settle != Never {
		t.Errorf("exactly at a pass mark: %+v", m)
	}
}

func TestTheRoundsNamedSettleAMark(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		record := rounds(rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 1.5, 2}), 1, 9).Draw(t, "points")...)
		line := Line{Marks: 10, None: rapid.Float64Range(0, 0.5).Draw(t, "none"), Full: rapid.Float64Range(0.7, 1).Draw(t, "full")}
		m := markOf(line, record)
		if m.Settle == 0 {
			return
		}
		enough := (m.Settle + len(record) - 1) / len(record)
		if markOf(line, slices.Repeat(record, enough)).Settle != 0 || markOf(line, slices.Repeat(record, enough-1)).Settle == 0 {
			t.Fatalf("%+v", m)
		}
	})
}

func TestLuckCoversTheTrueMark(t *testing.T) {
	const bots = 2000
	random, covered := rand.New(rand.NewPCG(1, 1)), 0
	rubric := Rubric{Lines: []Line{{Rounds: 5, Marks: 5, None: 0.5, Full: 0.9}, {Rounds: 20, Marks: 3, Full: 1}, {Rounds: 10, Marks: 3, Full: 0.6}}}
	for range bots {
		var parts []Part
		var truth float64
		for i, line := range rubric.Lines {
			strength := random.Float64()
			truth += line.markAt(strength)
			var record Record
			for range line.Rounds {
				first, second := math.Floor(random.Float64()+strength), math.Floor(random.Float64()+strength)
				if random.IntN(2) == 0 { // the deal decides both games
					second = first
				}
				record = append(record, rounds(first+second)...)
			}
			parts = append(parts, line.Earn(string(rune('a'+i)), record))
		}
		if m := rubric.Mark(parts, false); math.Abs(m.Value-truth) <= m.Luck {
			covered++
		}
	}
	if t.Logf("%d of %d", covered, bots); covered < bots*94/100 {
		t.Error("luck is understated")
	}
}
