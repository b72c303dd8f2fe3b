package dice

import (
	"strings"
	"testing"
)

func TestServerMessages(t *testing.T) {
	for line, want := range map[string]ServerMessage{
		"HELO Welcome player!": {Verb: Helo, Text: "Welcome player!"},
		"TURN 9 Your turn!":    {Verb: Turn, Points: 9, Text: "Your turn!"},
		"TURN 0":               {Verb: Turn},
		"THRW 1 4 5 dice3":     {Verb: Thrw, Thrower: 1, Throw: Throw{4, 5}, Text: "dice3"},
		"WIN":                  {Verb: Win},
		"DEF You lose":         {Verb: Def, Text: "You lose"},
		"ERR no":               {Verb: Err, Text: "no"},
		"BYE":                  {Verb: Bye},
	} {
		if got, err := ParseServerMessage(line); got != want || err != nil || want.String() != line {
			t.Errorf("%q: parsed %#v, %v; formatted %q", line, got, err, want)
		}
	}
	for _, line := range []string{"", "helo", "TURN", "TURN x", "TURN -1", "THRW 3 1 2 a", "THRW 0 0 2 a", "THRW 0 1 257 a", "THRW 0 1"} {
		if got, err := ParseServerMessage(line); err == nil {
			t.Errorf("%q was taken for %#v", line, got)
		}
	}
}

func TestClientMessages(t *testing.T) {
	for line, want := range map[string]ClientMessage{
		"AUTH dice1":    {Verb: Auth, Name: "dice1"},
		"ROLL":          {Verb: Roll},
		"SAVE":          {Verb: Save},
		"BYE 153 0 145": {Verb: Bye, Scores: Scores{0, 145, 153}},
	} {
		for _, spelling := range []string{line, strings.ReplaceAll(line, " ", "  ") + " \r"} {
			if got, err := ParseClientMessage(spelling); got != want || err != nil || want.String() != line {
				t.Errorf("%q: parsed %#v, %v; formatted %q", spelling, got, err, want)
			}
		}
	}
	for _, line := range []string{
		"", "roll", "ROLL 2", "ROLL\x00", "BYE", "BYE 1 2", "BYE 1 2 3 4", "BYE 1 2 x", "AUTH", "AUTH a b",
		"AUTH a_b", "AUTH würfel", "AUTH " + strings.Repeat("a", MaxName+1),
	} {
		if got, err := ParseClientMessage(line); err == nil {
			t.Errorf("%q was taken for %#v", line, got)
		}
	}
}

func TestIDsFollowThePlayingOrder(t *testing.T) {
	for seat := range Seat(Players) {
		if got := [...]ID{seat.ID(seat.Next()), seat.ID(seat.Previous()), seat.ID(seat)}; got != [...]ID{0, 1, Self} {
			t.Errorf("seat %d calls the next, the previous and itself %v", seat, got)
		}
	}
}

func TestLinesKeepToTheLimit(t *testing.T) {
	name := strings.Repeat("n", MaxName)
	if line := (ServerMessage{Verb: Thrw, Throw: Throw{1, 2}, Text: name}).String(); line != "THRW 0 1 2 "+name {
		t.Errorf("the longest name was cut: %q", line)
	}
	line := ServerMessage{Verb: Err, Text: "a\nü\x1b" + strings.Repeat("x", 200)}.String()
	if len(line+"\n") != MaxLine || !strings.HasPrefix(line, "ERR a???x") {
		t.Errorf("got %q", line)
	}
}

func FuzzParseServerMessage(f *testing.F) {
	f.Add("THRW 1 4 5 dice3")
	f.Add("TURN 9 Your turn!")
	f.Fuzz(func(t *testing.T, line string) {
		m, err := ParseServerMessage(line)
		if err != nil {
			return
		}
		again, err := ParseServerMessage(m.String())
		if again.Text = m.Text; err != nil || again != m || m.Verb == Thrw && !m.Throw.valid() {
			t.Errorf("%q: %#v came back as %#v, %v", line, m, again, err)
		}
	})
}

func FuzzParseClientMessage(f *testing.F) {
	f.Add("AUTH dice1")
	f.Add("BYE 150 0 145")
	f.Fuzz(func(t *testing.T, line string) {
		m, err := ParseClientMessage(line)
		if err != nil {
			return
		}
		if again, err := ParseClientMessage(m.String()); err != nil || again != m {
			t.Errorf("%q: %#v came back as %#v, %v", line, m, again, err)
		}
	})
}
