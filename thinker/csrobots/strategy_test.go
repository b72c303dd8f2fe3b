package csrobots

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	game "agon/game/csrobots"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// scenario parses a map whose rows are separated by spaces, and lines of items.
func scenario(t *testing.T, rows string, items ...string) *game.Scenario {
	t.Helper()
	s, err := game.ParseScenario("map", []byte(strings.ReplaceAll(rows, " ", "\n")), []byte(strings.Join(items, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// A rule is a rival that a test defines.
type rule func(*game.View) game.Command

func (r rule) decide(view *game.View) game.Command { return r(view) }

// scripted gives its commands, and then waits.
func scripted(lines ...string) maker {
	return func(*game.Map) strategy {
		left := lines
		return rule(func(*game.View) game.Command {
			if len(left) == 0 {
				return game.Wait()
			}
			command, _ := game.ParseCommand(left[0])
			left = left[1:]
			return command
		})
	}
}

// ambusher stands still until a push would drown its rival.
func ambusher(bid game.Amount) maker {
	return func(m *game.Map) strategy {
		return rule(func(view *game.View) game.Command {
			for _, d := range game.Directions() {
				next := view.Me.At.Step(d)
				if len(view.Rivals) > 0 && view.Rivals[0].At == next && m.At(next.Step(d)).Lethal() {
					return game.Command{Bid: bid, Verb: game.Move, Direction: d}
				}
			}
			return game.Wait()
		})
	}
}

// forgetful is replaced by a new strategy before every turn.
func forgetful(fresh maker) maker {
	return func(m *game.Map) strategy {
		return rule(func(view *game.View) game.Command { return fresh(m).decide(view) })
	}
}

func TestDumbFollowsTheSpec(t *testing.T) {
	s := scenario(t, "@.~.@ ..... .....", "robot 0 10 500 @ (2,4)",
		"package 0 6 (2,4) @ (0,0)", "package 1 5 (1,0) @ (0,0)", "package 2 4 (0,1) @ (0,0)",
		"package 3 1 (0,3) @ (0,4)", "package 4 2 (2,0) @ (2,2)")
	tb := newTable(t, s, newDumb).finish()
	const want = "1 pick 0 2;1 drop 0;1 drop 2;1 pick 3;1 drop 3;1 pick 1;1 drop 1;1 pick 4;1 drop 4"
	if got := tb.said(0); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestBothSkipWhatTheyCannotReachOrLift(t *testing.T) {
	s := scenario(t, "@#@#. .###~ ....@", "robot 0 10 200 @ (2,0)",
		"package 0 11 (2,1) @ (0,0)", "package 1 5 (0,4) @ (0,0)", "package 2 5 (1,4) @ (0,0)",
		"package 3 5 (2,1) @ (0,2)", "package 4 3 (2,1) @ (0,0)", "package 5 4 (2,4) @ (2,4)")
	for name, strategy := range map[game.Strategy]maker{game.Smart: newSmart, game.Dumb: newDumb} {
		tb := newTable(t, s, strategy).finish()
		if left := len(tb.PackagesAt(game.Point{})); tb.score(0) != 7 || left != 3 || tb.Death(0) != game.Broke {
			t.Errorf("%s scored %d, left %d on the first base and %s", name, tb.score(0), left, tb.Death(0))
		}
	}
}

func TestSmartNeedsHalfOfDumbsTurns(t *testing.T) {
	t.Parallel()
	s := generate(t, depot(0))
	if smart, dumb := turnsToDeliverAll(t, s, newSmart), turnsToDeliverAll(t, s, newDumb); 2*smart > dumb {
		t.Errorf("smart took %d turns and dumb %d", smart, dumb)
	}
}

func TestSmartOutscoresDumb(t *testing.T) {
	t.Parallel()
	if wins, games := smartWins(t, 20); 100*wins < 95*games {
		t.Errorf("smart won %d of %d", wins, games)
	}
}

// On this map the two meet head on in a dead end, beside a base.
func TestSmartBreaksADeadlock(t *testing.T) {
	t.Parallel()
	s := generate(t, game.Recipe{Seed: 53, Side: 60, Packages: 120, Money: 10_000})
	if tb := newTable(t, s, newDumb, newSmart).finish(); tb.Death(1) != game.Finished || tb.score(1) <= tb.score(0) {
		t.Errorf("smart %s with %d points to %d", tb.Death(1), tb.score(1), tb.score(0))
	}
}

func TestSmartLosesNothingWithItsThinker(t *testing.T) {
	s := generate(t, game.Recipe{Seed: 1, Robots: 1, Side: 16, Packages: 20})
	if steady, replaced := turnsToDeliverAll(t, s, newSmart), turnsToDeliverAll(t, s, forgetful(newSmart)); 4*replaced > 5*steady {
		t.Errorf("took %d turns, but %d when replaced every turn", steady, replaced)
	}
}

func TestSmartLoadsManyLightPackagesAtOnce(t *testing.T) {
	s := generate(t, game.Recipe{Robots: 1, Bases: 1, Packages: 400, MaxWeight: 1, Strength: 1000, Money: 20_000})
	if smart, dumb := turnsToDeliverAll(t, s, newSmart), turnsToDeliverAll(t, s, newDumb); 3*smart > dumb {
		t.Errorf("smart took %d turns and dumb %d", smart, dumb)
	}
}

func TestSmartPlans(t *testing.T) {
	const road = "..........@.........."
	tests := []struct {
		name     string
		money    int
		packages []string
		want     string
	}{
		{"neighbouring destinations travel together", 99, []string{"5 (0,0)", "5 (0,20)", "5 (0,1)", "5 (0,18)"},
			"1 pick 1 3;1 drop 3;1 drop 1;1 pick 0 2;1 drop 2;1 drop 0"},
		{"little money goes to the most weight it can deliver", 8, []string{"10 (0,0)", "2 (0,9)", "9 (0,15)"},
			"1 pick 2;1 drop 2"},
	}
	for _, test := range tests {
		items := []string{fmt.Sprintf("robot 0 10 %d @ (0,10)", test.money)}
		for id, p := range test.packages {
			items = append(items, fmt.Sprintf("package %d %s @ (0,10)", id, p))
		}
		tb := newTable(t, scenario(t, road, items...), newSmart).finish()
		for _, c := range tb.seats[0].commands {
			slices.Sort(c.Packages)
		}
		if got := tb.said(0); !strings.HasPrefix(got, test.want) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestSmartGoesStraightToAPackageThatARivalDrops(t *testing.T) {
	s := scenario(t, "......... ......... ......... ........@", "robot 0 10 99 @ (0,0)", "robot 1 10 99 @ (3,8)", "package 0 9 (0,8) @ (3,8)")
	tb := newTable(t, s, newSmart, scripted("1 pick 0", "1 move n", "1 drop 0", "0 drop")).finish()
	if tb.score(0) != 9 || tb.Turn() > 18 {
		t.Errorf("scored %d in %d turns", tb.score(0), tb.Turn())
	}
}

func TestSmartKeepsOutOfTheWater(t *testing.T) {
	const shore = "~~~~~~~~~ @........ ......... ......... ........."
	tests := []struct {
		name, rival string
		bid         game.Amount
	}{
		{"it walks round an ambush", "robot 1 1 100000 @ (2,4)", 10_000},
		{"it outbids a rival that is already behind it", "robot 1 1 100000 @ (2,0)", 50},
	}
	for _, test := range tests {
		s := scenario(t, shore, "robot 0 10 1000 @ (1,0)", test.rival, "package 0 9 (1,8) @ (1,0)")
		if tb := newTable(t, s, newSmart, ambusher(test.bid)).finish(); tb.score(0) != 9 {
			t.Errorf("%s: it %s with no points", test.name, tb.Death(0))
		}
	}
}

func TestSmartWorksRoundARivalThatNeverMoves(t *testing.T) {
	s := scenario(t, "..@.......................", "robot 0 5 900 @ (0,2)", "robot 1 1 900 @ (0,0)",
		"package 0 5 (0,25) @ (0,2)", "package 1 1 (0,0) @ (0,2)", "package 2 4 (0,24) @ (0,2)")
	if tb := newTable(t, s, newSmart, scripted()).finish(); tb.score(0) != 9 {
		t.Errorf("scored %d, want 9", tb.score(0))
	}
}

func TestSmartBidsAboveOneOnlyBesideARival(t *testing.T) {
	raised := 0
	for seed := range uint64(5) {
		tb := newTable(t, generate(t, game.Recipe{Seed: seed}), newSmart, newDumb)
		for robots := tb.Living(); len(robots) == 2; robots = tb.Living() {
			tb.turn()
			if bid := tb.seats[0].commands[tb.Turn()-1].Bid; bid > 1 || bid < -1 {
				raised++
				if gap := robots[0].At.Distance(robots[1].At); gap > 1 {
					t.Fatalf("seed %d: bid %d with its rival %d steps away", seed, bid, gap)
				}
			}
		}
	}
	if raised == 0 {
		t.Error("it never raised its bid")
	}
}

func TestSmartLeavesAGameWithNothingToDo(t *testing.T) {
	tb := newTable(t, scenario(t, "@..", "robot 0 1 1000000000 @ (0,0)"), newSmart).finish()
	if tb.Death(0) != game.Retired || tb.Turn() > idleTurns+10 {
		t.Errorf("it %s in turn %d", tb.Death(0), tb.Turn())
	}
}

// Whatever the terrain, smart never dies by its own doing, and delivers all
// that can be delivered.
func TestSmartOnRandomMaps(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		const side = 6
		cells := rapid.SliceOfN(rapid.SampledFrom([]byte(".....#~@")), side*side, side*side).Draw(rt, "cells")
		cells[0] = '@'
		var land []game.Point
		for i, c := range cells {
			if game.Terrain(c).Walkable() {
				land = append(land, game.Point{Row: i / side, Col: i % side})
			}
		}
		items := []string{"robot 0 10 900 @ (0,0)"}
		for id := range rapid.IntRange(1, 12).Draw(rt, "packages") {
			to, at := rapid.SampledFrom(land).Draw(rt, "to"), rapid.SampledFrom(land).Draw(rt, "at")
			items = append(items, fmt.Sprintf("package %d %d %v @ %v", id, rapid.IntRange(1, 12).Draw(rt, "weight"), to, at))
		}
		rows := bytes.Join(slices.Collect(slices.Chunk(cells, side)), []byte(" "))
		tb := newTable(t, scenario(t, string(rows), items...), newSmart).finish()
		if death := tb.Death(0); death != game.Finished && death != game.Broke {
			rt.Fatalf("it %s", death)
		}
		field := game.NewField(tb.Map(), game.Point{})
		for _, at := range tb.Piles() {
			for _, p := range tb.PackagesAt(at) {
				if p.Weight <= 10 && max(field.Steps(at), field.Steps(p.Destination)) != game.Unreachable {
					rt.Fatalf("it left package %d in\n%v", p.ID, tb.Game)
				}
			}
		}
	})
}
