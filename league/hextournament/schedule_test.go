package hextournament

import "testing"

func TestScheduleLines(t *testing.T) {
	for line, want := range map[string]pairing{
		"a,b": {"a", "b"}, "a;b": {"a", "b"}, "a\tb": {"a", "b"}, "a;1,b": {"a;1", "b"},
		"my bots/a , b,note": {"my bots/a", "b"}, `"a,1","b"`: {"a,1", "b"}, "# a,b": {}, ",,": {},
	} {
		if game, isGame, err := parseLine(line); err != nil || isGame != (want != pairing{}) || isGame && game != want {
			t.Errorf("%q: %q, %v", line, game, err)
		}
	}
	for _, line := range []string{"a", "a,caf\xe9", "a,", ",b"} {
		if _, _, err := parseLine(line); err == nil {
			t.Errorf("%q was accepted", line)
		}
	}
}

func FuzzScheduleLine(f *testing.F) {
	f.Add(`"a,1", b`)
	f.Fuzz(func(t *testing.T, line string) {
		if game, isGame, err := parseLine(line); isGame && (err != nil || game[0] == "" || game[1] == "") {
			t.Errorf("%q: %q, %v", line, game, err)
		}
	})
}
