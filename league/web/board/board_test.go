package board

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/game"
	"agon/game/csrobots"
	"agon/game/hex"
	"agon/internal/testkit"
	"agon/league/catalog"
	"agon/league/internal/canvas"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// A picture is the pieces on a board, as a browser keeps them.
type picture map[Key]template.HTML

func firstPicture(r Reel) picture {
	p := picture{}
	for _, piece := range slices.Concat(r.Pieces, r.Marks) {
		p[piece.Key] = piece.Markup
	}
	return p
}

func (p picture) apply(f Frame) {
	maps.Copy(p, f.Changes)
	maps.DeleteFunc(p, func(_ Key, markup template.HTML) bool { return markup == "" })
}

func (p picture) count(part string) (n int) {
	for _, markup := range p {
		n += strings.Count(string(markup), part)
	}
	return n
}

func lastPicture(r Reel) picture {
	p := firstPicture(r)
	for _, frame := range r.Frames {
		p.apply(frame)
	}
	return p
}

// draw returns one part, or no frames if there is none.
func draw(t rapid.TB, replay game.Replayer, record game.Record, part int) (reel Reel) {
	t.Helper()
	err := Draw(context.Background(), replay, record, []string{"<b>&", `"'`, "c"}, part, func(r Reel) bool {
		reel = r
		return false
	})
	if err != nil {
		t.Fatal(err)
	}
	return reel
}

func TestEveryGameHasABoard(t *testing.T) {
	for _, g := range catalog.Games {
		record, err := os.ReadFile("testdata/" + string(g.Name) + ".json")
		if err != nil {
			t.Fatal(err)
		}
		var notes []string
		g.Replay(record, func(step game.Step) bool {
			notes = append(notes, step.Note)
			return true
		})
		reel := draw(t, g.Replay, record, 1)
		if len(reel.Frames) != len(notes) || len(reel.Seats) != g.Seats || maps.Equal(firstPicture(reel), lastPicture(reel)) {
			t.Fatalf("%s: %d frames for %d steps, seats %q", g.Name, len(reel.Frames), len(notes), reel.Seats)
		}
		markup := string(reel.Ground)
		for i, frame := range reel.Frames {
			if frame.Note != notes[i] {
				t.Errorf("%s: step %d says %q, not %q", g.Name, i, frame.Note, notes[i])
			}
			markup += fmt.Sprint(slices.Collect(maps.Values(frame.Changes)))
		}
		if err := xml.Unmarshal([]byte("<svg>"+markup+"</svg>"), &struct{}{}); err != nil || strings.Contains(markup, "<b>") {
			t.Errorf("%s: a name became markup, or the markup is broken: %v", g.Name, err)
		}
		if err := Draw(t.Context(), g.Replay, record[:len(record)/2], nil, 1, nil); err == nil {
			t.Errorf("%s: half a record was drawn", g.Name)
		}
	}
}

// randomHex plays the cells in the given order until somebody wins.
func randomHex(size int, order []int, swap bool) *hex.Position {
	p, _ := hex.NewPosition(size)
	for _, i := range order {
		p.Play(hex.Place(i%size, i/size))
		if swap && p.CanSwap() {
			p.Play(hex.Move{Swap: true})
		}
	}
	return p
}

func upTo(n int) (numbers []int) {
	for i := range n {
		numbers = append(numbers, i)
	}
	return numbers
}

func TestHexShowsEveryStoneAndTheChain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 9).Draw(t, "size")
		if hex.CheckSize(size) != nil {
			return
		}
		p := randomHex(size, rapid.Permutation(upTo(size*size)).Draw(t, "order"), rapid.Bool().Draw(t, "swap"))
		shown := lastPicture(draw(t, hex.Replay, p.Record(), 1))
		for i := range size * size {
			owner, taken := p.At(i%size, i/size)
			if stone := string(shown[canvas.Cell(i%size, i/size)]); taken != strings.Contains(stone, fmt.Sprint("seat", int(owner))) {
				t.Fatalf("cell %d shows %q in\n%v", i, stone, p)
			}
		}
		if points := strings.Count(string(shown["^chain"]), ","); points < size {
			t.Fatalf("a chain of %d cells crosses a board of %d", points, size)
		}
	})
}

func robotsRecord(board, items string, scripts ...string) game.Record {
	record, _ := json.Marshal(csrobots.Record{Map: board, Items: items, Scripts: scripts})
	return record
}

// Only the cells near the robots are looked at, so pushes are what could be missed.
func TestPackagesAreWhereTheyLie(t *testing.T) {
	scenario, err := csrobots.LoadScenario("testdata/yard.csr")
	if err != nil {
		t.Fatal(err)
	}
	board, items := scenario.Files()
	command := rapid.SampledFrom([]string{"1 move n", "2 move s", "1 move e", "2 move w", "1 pick 0 1", "1 pick 2 3", "1 drop 0 2"})
	script := rapid.Map(rapid.SliceOfN(command, 40, 40), func(commands []string) string { return strings.Join(commands, ";") })
	rapid.Check(t, func(t *rapid.T) {
		record := robotsRecord(board, items, script.Draw(t, "first"), script.Draw(t, "second"))
		reel := draw(t, csrobots.Replay, record, 1)
		shown := firstPicture(reel)
		csrobots.Replay(record, func(step game.Step) bool {
			g := step.Position.(*csrobots.Game)
			shown.apply(reel.Frames[g.Turn()])
			for at := range g.Map().All() {
				if _, drawn := shown[canvas.Cell(at.Col, at.Row)]; drawn != (len(g.PackagesAt(at)) > 0) {
					t.Fatalf("turn %d: a crate at %v: %v\n%v", g.Turn(), at, drawn, g)
				}
			}
			return true
		})
	})
}

func TestALongGameComesInPartsThatJoin(t *testing.T) {
	const size = 100
	p := randomHex(size, upTo(size*size), false)
	before := picture{}
	parts := (len(p.Moves()) + PartSteps - 1) / PartSteps
	Draw(t.Context(), hex.Replay, p.Record(), nil, 1, func(reel Reel) bool {
		if !maps.Equal(firstPicture(reel), before) || reel.Parts() != parts || len(reel.Frames) > PartSteps+1 {
			t.Fatalf("part %d of %d, with %d frames, does not follow on", reel.Part(), reel.Parts(), len(reel.Frames))
		}
		if !reflect.DeepEqual(reel, draw(t, hex.Replay, p.Record(), reel.Part())) {
			t.Fatalf("part %d is different when drawn alone", reel.Part())
		}
		before = lastPicture(reel)
		return true
	})
	if stones := before.count("disc"); parts < 3 || stones != len(p.Moves()) {
		t.Errorf("%d parts end with %d of %d stones", parts, stones, len(p.Moves()))
	}
	if beyond := draw(t, hex.Replay, p.Record(), parts+1); beyond.Frames != nil {
		t.Errorf("there are %d frames after the end", len(beyond.Frames))
	}
}

func TestALargeMapMakesASmallReel(t *testing.T) {
	scenario, err := csrobots.Generate(csrobots.Recipe{Seed: 1, Side: 600, Money: 1_000_000})
	if err != nil {
		t.Fatal(err)
	}
	board, items := scenario.Files()
	record := robotsRecord(board, items, "10000*1 drop", "10000*1 drop")
	reel := draw(t, csrobots.Replay, record, 2)
	frames, _ := json.Marshal(reel.Frames)
	if size := len(reel.Ground) + len(frames); size > 300<<10 || reel.Last != 10001 {
		t.Errorf("a part of %d steps takes %d bytes", reel.Last, size)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Draw(cancelled, csrobots.Replay, record, nil, 1, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
}

// BenchmarkLongGame draws the last part of a million turns on the largest map.
func BenchmarkLongGame(b *testing.B) {
	const turns = 1_000_000
	scenario, err := csrobots.Generate(csrobots.Recipe{Seed: 1, Side: csrobots.MaxSide, Money: 2 * turns})
	if err != nil {
		b.Fatal(err)
	}
	board, items := scenario.Files()
	script := fmt.Sprint(turns-1, "*1 drop")
	record := robotsRecord(board, items, script, script)
	for b.Loop() {
		reel := draw(b, csrobots.Replay, record, turns/PartSteps)
		frames, _ := json.Marshal(reel.Frames)
		b.ReportMetric(float64(len(reel.Ground)+len(frames))/1024, "KiB/page")
	}
}
