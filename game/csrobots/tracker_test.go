package csrobots

import (
	"fmt"
	"testing"
)

func TestTrackerFollowsRivalsPackages(t *testing.T) {
	// Robot 0 has seen packages 1 and 2 on its base. Robot 1 takes its place there.
	const before = "#0,s;#1,w;#1,p 1;#1,p 2;#1,e"
	tests := []struct{ name, update, want string }{
		{"a delivery is gone", "#1,d 1", "[{1 (0,1)} {2 (0,3)}]"},
		{"a known package stays where it is dropped", "#1,d 2", "[{1 (0,1)} {2 (0,3)}] (0,1)[2]0"},
		{"an unknown drop is a weak clue", "#1,d 8", "[{1 (0,1)} {2 (0,3)}] (0,1)[]1"},
		{"an unknown knock-off is a strong clue", "#2,w;#2,w;#1,d 8;#1,w", "[{1 (0,0)} {2 (0,1)}] (0,1)[]2"},
		{"a death may come first", "#1,k;#1,d 2;#1,w", "[{2 (0,3)}] (0,1)[2]0"},
		{"a drop may come after the push", "#2,s;#2,d 8", "[{1 (0,1)} {2 (1,3)}] (0,3)[]2 (1,3)[]1"},
		{"unknown robots are ignored", "#7,n;#7,d 2;#7,k", "[{1 (0,1)} {2 (0,3)}]"},
	}
	for _, test := range tests {
		s := scenario(t, "@...|....", "robot 0 9 9 @ (0,0)|robot 1 9 9 @ (0,1)|robot 2 9 9 @ (0,3)")
		tracker, err := NewTracker(s.Map(), s.Robots()[0], begin(s).Appearances(0))
		if err != nil {
			t.Fatal(err)
		}
		tracker.See([]Package{{1, 1, Point{0, 1}}, {2, 1, Point{1, 1}}})
		for _, line := range []string{before, test.update} {
			update, _ := ParseUpdate(line)
			tracker.Apply(update)
		}
		view := tracker.View()
		got := fmt.Sprint(view.Rivals)
		for _, pile := range view.Piles {
			if len(pile.Packages) > 0 || pile.Clue != NoClue {
				got += fmt.Sprintf(" %v%v%d", pile.At, IDs(pile.Packages), pile.Clue)
			}
		}
		if got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}
