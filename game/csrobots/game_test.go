package csrobots

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// scenario parses a map and items whose lines are separated by "|".
func scenario(t *testing.T, board, items string) *Scenario {
	t.Helper()
	lines := func(s string) []byte { return []byte(strings.ReplaceAll(s, "|", "\n")) }
	s, err := ParseScenario("map", lines(board), lines(items))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func begin(s *Scenario) *Game {
	g := NewGame(s)
	for _, r := range s.Robots() {
		g.Join(r.ID)
	}
	return g
}

// play runs a turn of the form "command|command => update", with the commands by robot id.
func play(t *testing.T, g *Game, turn string) {
	t.Helper()
	lines, want, _ := strings.Cut(turn, " => ")
	commands := make(map[RobotID]Command)
	for id, line := range strings.Split(lines, "|") {
		if command, err := ParseCommand(line); err == nil {
			commands[RobotID(id)] = command
		}
	}
	g.Play(commands)
	if got := EncodeUpdate(g.UpdateFor(0)); got != want+"\n" {
		t.Fatalf("turn %d, %s: got %s want %s", g.Turn(), lines, got, want)
	}
}

func TestRules(t *testing.T) {
	const (
		one   = "robot 0 10 100 @ (0,0)"
		two   = one + "|robot 1 10 100 @ (0,1)"
		three = two + "|robot 2 10 100 @ (0,2)"
		spare = "|package 9 1 (0,0) @ (1,0)" // keeps the game going
	)
	tests := []struct {
		name, board, items string
		turns              []string
		end                string // each robot's score/money in ranking order, then the piles
	}{
		{"walls and edges stop a move", "@#|..", one,
			[]string{"1 move e => []", "1 move n => []", "1 move w => []", "1 move s => [#0,s]"}, "0:0/96"},
		{"water kills and the cargo goes", "@~|@.", one + spare + "|package 1 5 (1,1) @ (0,0)",
			[]string{"1 pick 1 => [#0,p 1]", "1 move e => [#0,e;#0,k]"}, "0:0/98 (1,0)[9]"},
		{"absent and repeated ids are ignored", "@.|@.", one + spare + "|package 1 6 (0,1) @ (0,0)|package 2 4 (1,1) @ (0,0)",
			[]string{"1 pick 2 9 1 1 77 => [#0,p 2;#0,p 1]", "1 pick => []", "1 move e => [#0,e]", "1 drop => []", "1 drop 9 1 2 1 => [#0,d 1;#0,d 2]"},
			"0:6/95 (0,1)[2] (1,0)[9]"},
		{"overload kills and leaves the pick", "@.", one + "|package 1 6 (0,1) @ (0,0)|package 2 4 (0,1) @ (0,0)|package 3 1 (0,1) @ (0,0)",
			[]string{"1 pick 1 => [#0,p 1]", "1 pick 2 3 => [#0,k]"}, "0:0/98 (0,0)[2 3]"},
		{"higher bids go first, then seniority", "@..|...", three,
			[]string{"-3 move s|1 move s|2 move s => [#2,s;#1,s;#0,s]", "5 move n|5 move n|5 move n => [#0,n;#1,n;#2,n]"}, "0:0/92 1:0/94 2:0/93"},
		{"bad bids kill before any command", "@...", three,
			[]string{"100 move e|0 move e|-101 move e => [#1,k;#2,k;#0,e]", "1 drop => [#0,k]"}, "0:0/0 1:0/100 2:0/100"},
		{"bids beyond 64 bits kill", "@.", two,
			[]string{"-9223372036854775808 drop|99999999999999999999 drop => [#0,k;#1,k]"}, "0:0/100 1:0/100"},
		{"no command kills", "@.", two, []string{"1 drop| => [#1,k]"}, "0:0/99 1:0/100"},
		{"a pushed robot reboots for one turn, unrefunded", "@...|....", three,
			[]string{"9 move e|5 move s|5 move s => [#0,e;#1,e;#2,e]", "1 drop|1 move s|1 drop => [#1,s]"}, "0:0/90 1:0/94 2:0/94"},
		{"a robot that has acted is pushed back", "@..", one + "|robot 1 10 100 @ (0,2)",
			[]string{"1 move e|2 move w => [#1,w;#0,e;#1,e]"}, "0:0/99 1:0/98"},
		{"a blocked push still knocks off and reboots", "@@@|...", three + "|package 1 1 (1,0) @ (0,1)|package 2 1 (1,0) @ (0,1)|package 3 1 (1,0) @ (0,2)",
			[]string{"1 drop|1 pick 2 1|1 pick 3 => [#1,p 2;#1,p 1;#2,p 3]", "1 move e|1 move s|1 move s => [#1,d 1;#2,d 3]"},
			"0:0/98 1:0/98 2:0/98 (0,1)[1] (0,2)[3]"},
		{"a push into water is drop, death, move", "@@~|@..", two + spare + "|package 1 1 (1,1) @ (0,1)|package 2 1 (1,1) @ (0,1)",
			[]string{"1 drop|1 pick 1 2 => [#1,p 1;#1,p 2]", "1 move e|1 drop => [#0,e;#1,d 2;#1,k;#1,e]"}, "0:0/98 1:0/98 (0,1)[2] (1,0)[9]"},
		{"a package knocked onto its destination scores and ends the game", "@@.", two + "|package 1 7 (0,1) @ (0,1)",
			[]string{"1 drop|1 pick 1 => [#1,p 1]", "1 move e|1 drop => [#0,e;#1,d 1;#1,e;#0,k;#1,k]"}, "1:7/98 0:0/98"},
		{"losing the last package ends the game", "@@", two + "|package 1 7 (0,1) @ (0,0)",
			[]string{"1 pick 1|1 drop => [#0,p 1]", "0 drop|1 drop => [#0,k;#1,k]"}, "0:0/99 1:0/98"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			g := begin(scenario(t, test.board, test.items))
			for _, turn := range test.turns {
				play(t, g, turn)
			}
			var end []string
			for _, r := range g.Ranking() {
				end = append(end, fmt.Sprintf("%d:%d/%d", r.ID, r.Score, r.Money))
			}
			for _, at := range g.Piles() {
				end = append(end, fmt.Sprintf("%v%v", at, IDs(g.PackagesAt(at))))
			}
			if got := strings.Join(end, " "); got != test.end {
				t.Errorf("ended as %q, want %q", got, test.end)
			}
		})
	}
}

func TestLateRobotWaitsForItsCellAndIsYoungest(t *testing.T) {
	g := NewGame(scenario(t, "@..|...", "robot 0 1 9 @ (0,0)|robot 1 1 9 @ (0,1)"))
	g.Join(1)
	play(t, g, "|1 move w => [#1,w]")
	if g.Join(0) || g.Join(1) || g.Join(7) {
		t.Fatal("a robot joined on another, twice, or from nowhere")
	}
	play(t, g, "|1 move e => [#1,e]")
	g.Join(0)
	if got := EncodeUpdate(g.UpdateFor(1)) + EncodeUpdate(g.Appearances(0)); got != "[#1,e;#0,r 0 c 0]\n[#1,r 0 c 1;#0,r 0 c 0]\n" {
		t.Errorf("got %q", got)
	}
	play(t, g, "1 move s|1 move s => [#1,s;#0,s]")
}

func TestLogEntry(t *testing.T) {
	g := begin(scenario(t, "~~~|@.@|...", "robot 0 200 1000 @ (1,0)|robot 1 200 1000 @ (2,0)|"+
		"package 0 10 (1,0) @ (1,2)|package 1 1 (2,2) @ (1,0)|package 2 1 (2,2) @ (1,0)"))
	play(t, g, "1 pick 2 1|1 move e => [#0,p 2;#0,p 1;#1,e]")
	const want = `----- turn 1 -----
robot 0 200 999 @ (1,0) [2,1]
package 0 10 (1,0) @ (1,2)
robot 1 200 999 @ (2,1) []
 ~ ~ ~
0@ . @
 .1. .

`
	if got := g.LogEntry(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func randomCommand(t *rapid.T) Command {
	c := Command{Bid: Amount(rapid.SampledFrom([]int{1, 1, 2, 3, -1}).Draw(t, "bid"))}
	if c.Verb = rapid.SampledFrom([]Verb{Move, Move, Move, Pick, Pick, Drop}).Draw(t, "verb"); c.Verb == Move {
		c.Direction = Directions()[rapid.IntRange(0, 3).Draw(t, "direction")]
		return c
	}
	for _, id := range rapid.SliceOfN(rapid.IntRange(0, 6), 0, 4).Draw(t, "ids") {
		c.Packages = append(c.Packages, PackageID(id))
	}
	return c
}

// In random games on a crowded map, robots keep to cells of their own, no
// package is in two places, trackers agree with the referee, and the record replays.
func TestRandomGames(t *testing.T) {
	s := scenario(t, "@@@.|.@#.|...~", "robot 0 9 60 @ (0,0)|robot 1 9 60 @ (0,1)|robot 2 9 60 @ (1,1)|"+
		"package 0 4 (0,1) @ (0,0)|package 1 2 (1,0) @ (0,0)|package 2 3 (0,0) @ (0,1)|"+
		"package 3 4 (1,1) @ (0,1)|package 4 1 (0,1) @ (1,1)|package 5 6 (0,0) @ (0,2)")
	rapid.Check(t, func(t *rapid.T) {
		g, recorder := begin(s), NewRecorder(s, 3)
		trackers := make(map[RobotID]*Tracker)
		for _, r := range s.Robots() {
			trackers[r.ID], _ = NewTracker(s.Map(), r, g.Appearances(r.ID))
		}
		for !g.Over() {
			commands := make(map[RobotID]Command)
			for _, r := range g.Living() {
				trackers[r.ID].See(g.PackagesAt(r.At))
				checkView(t, g, r, trackers[r.ID].View())
				commands[r.ID] = randomCommand(t)
				trackers[r.ID].Pay(commands[r.ID].Bid)
			}
			g.Play(commands)
			recorder.Add(commands)
			for id := range commands {
				update, _ := ParseUpdate(EncodeUpdate(g.UpdateFor(id)))
				trackers[id].Apply(update)
			}
			checkConsistent(t, g)
		}
		if end := lastPosition(t, recorder); fmt.Sprint(end.Ranking(), end) != fmt.Sprint(g.Ranking(), g) {
			t.Fatalf("the replay ends as\n%vand the game as\n%v", end, g)
		}
	})
}

func checkView(t *rapid.T, g *Game, r Robot, view View) {
	var decoded View
	if err := decoded.Decode(new(ViewEncoder).Encode(view)); err != nil || fmt.Sprint(decoded) != fmt.Sprint(view) {
		t.Fatalf("%v came back as %v, %v", view, decoded, err)
	}
	var rivals []Sighting
	for _, other := range g.Living() {
		if other.ID != r.ID {
			rivals = append(rivals, Sighting{other.ID, other.At})
		}
	}
	if fmt.Sprint(view.Me) != fmt.Sprint(r) || !slices.Equal(view.Rivals, rivals) {
		t.Fatalf("the tracker has %v and %v, the referee %v and %v", view.Me, view.Rivals, r, rivals)
	}
	for _, pile := range view.Piles {
		for _, p := range pile.Packages {
			if !slices.Contains(g.PackagesAt(pile.At), p) {
				t.Fatalf("the tracker has package %d at %v", p.ID, pile.At)
			}
		}
	}
}

func checkConsistent(t *rapid.T, g *Game) {
	var ids []PackageID
	for _, r := range g.living {
		if g.standing[r.At] != r || !g.board.At(r.At).Walkable() || r.Room() < 0 || r.Money < 0 {
			t.Fatalf("robot %d is amiss in\n%v", r.ID, g)
		}
		ids = append(ids, IDs(r.Cargo)...)
	}
	for _, pile := range g.piles {
		ids = append(ids, IDs(pile)...)
	}
	slices.Sort(ids)
	if len(ids) != g.packages || len(slices.Compact(ids)) != g.packages || len(g.standing) != len(g.living) {
		t.Fatalf("miscounted %d packages in\n%v", g.packages, g)
	}
}
