package reversi

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

const startField = `+ FIELD 6,6
+ 6 * * * * * *
+ 5 * * * * * *
+ 4 * * W B * *
+ 3 * * B W * *
+ 2 * * * * * *
+ 1 * * * * * *
+ ENDFIELD`

func source(text string) LineSource {
	lines := strings.Split(text, "\n")
	return func() (string, error) {
		if len(lines) == 0 {
			return "", io.EOF
		}
		line := lines[0]
		lines = lines[1:]
		return line, nil
	}
}

func TestLinesAsSent(t *testing.T) {
	start, large := Start(6, White), Start(16, White)
	for got, want := range map[string]string{
		GreetingLine(Protocol1):                                    "+ MNM Gameserver v1.0 accepting connections",
		GreetingLine(Protocol2):                                    "+ MNM Gameserver v2.3 accepting connections",
		VersionLine(Protocol3):                                     "VERSION 3.0",
		PlayerLine(Wish{}):                                         "PLAYER",
		PlayerLine(Wish{Chosen: true}):                             "PLAYER 0",
		YouLine(Player{Color: Black, Name: "Player 1"}):            "+ YOU 0 Player 1",
		RivalLine(Player{Color: White, Name: "Player 2"}):          "+ 1 Player 2 0",
		PlayLine(Square{2, 2}, Square{7, 10}):                      "PLAY C3;H11",
		strings.Join(MoveLines(3*time.Second, &start.Board), "\n"): "+ MOVE 3000\n" + startField,
		MoveLines(time.Second, &large.Board)[9]:                    "+ 9 * * * * * * * W B * * * * * * *",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNamesHoldSpacesAndDigits(t *testing.T) {
	if got, err := ParseRival("+ 1 Player 2 0"); err != nil || got != (Player{Color: White, Name: "Player 2"}) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := ParseYou("+ YOU 0 1 2 3"); err != nil || got != (Player{Color: Black, Name: "1 2 3", Ready: true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseVersion(t *testing.T) {
	for line, want := range map[string]Protocol{"VERSION 1.42": 1, "VERSION 2.1": 2, "VERSION v1.1": 0, "VERSION": 0} {
		if got, err := ParseVersion(line); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d, %v", line, got, err)
		}
	}
}

func TestEndings(t *testing.T) {
	for _, c := range []struct {
		protocol      Protocol
		verdict       Verdict
		before, after string
	}{
		{Protocol1, WhiteWins, " 1 Wu 2", ""},
		{Protocol1, BlackWins, " 0 Bo", ""},
		{Protocol1, Draw, "", ""},
		{Protocol2, WhiteWins, "", "+ PLAYER0WON No\n+ PLAYER1WON Yes\n"},
		{Protocol3, BlackWins, "", "+ PLAYER0WON Yes\n+ PLAYER1WON No\n"},
		{Protocol2, Draw, "", "+ PLAYER0WON Yes\n+ PLAYER1WON Yes\n"},
	} {
		ending := Ending{Board: Start(6, White).Board, Verdict: c.verdict}
		want := "+ GAMEOVER" + c.before + "\n" + startField + "\n" + c.after + "+ QUIT"
		if got := strings.Join(ending.Lines(c.protocol, [2]string{"Bo", "Wu 2"}), "\n"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		first, rest, _ := strings.Cut(want, "\n")
		if got, err := ReadEnding(c.protocol, first, source(rest)); got != ending || err != nil {
			t.Errorf("%s\nwas read as %v, %v", want, got.Verdict, err)
		}
	}
}

func TestBadFields(t *testing.T) {
	for _, c := range [][3]string{
		{"6,6", "6,8", "must be square"},
		{"6,6", "99999,99999", "from 6 to 16"},
		{"6,6", "6, 6", "+ FIELD <columns>,<rows>"},
		{"+ 5", "+ 4", "+ 5 <6 of *, B or W>"},
		{"W B", "W X", "+ 4 <6"},
		{"W B", "W BW", "+ 4 <6"},
		{"B W * *", "B W *", "+ 3 <6"},
		{"+ ENDFIELD", "+ \x1b[2J", `but got "+ \x1b[2J"`},
		{"\n+ ENDFIELD", "", "EOF"},
	} {
		if _, err := ReadField(source(strings.Replace(startField, c[0], c[1], 1))); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%q for %q: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

func TestChecksKeepLinesWhole(t *testing.T) {
	for _, text := range []string{"", " ", "a\nb", "a\x00", "\xff", strings.Repeat("x", MaxName+1)} {
		if GameID(text).Check() == nil || CheckName(text) == nil {
			t.Errorf("%q passed as an ID or a name", text)
		}
	}
	if err := CheckName("Jürgen's bot 2"); err != nil {
		t.Error(err)
	}
}

// reparse checks that a value read from a line survives being written and read again.
func reparse[T comparable](t *testing.T, line string, parse func(string) (T, error), write func(T) string) {
	if value, err := parse(line); err == nil {
		if again, err := parse(write(value)); err != nil || again != value {
			t.Errorf("%q gave %v, and then %v, %v", line, value, again, err)
		}
	}
}

func FuzzLines(f *testing.F) {
	for _, line := range []string{GreetingLine(2), "VERSION 1.0", "ID x", "+ PLAYING Go", "PLAYER 1", "+ YOU 0 a", "+ 1 b 2 0", "PLAY A1;P16", "+ MOVE 5"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		reparse(t, line, ParseGreeting, GreetingLine)
		reparse(t, line, ParseVersion, VersionLine)
		reparse(t, line, ParseID, IDLine)
		reparse(t, line, ParsePlaying, PlayingLine)
		reparse(t, line, ParseText, TextLine)
		reparse(t, line, ParsePlayer, PlayerLine)
		reparse(t, line, ParseYou, YouLine)
		reparse(t, line, ParseRival, RivalLine)
		reparse(t, line, ParseMove, func(limit time.Duration) string { return MoveLines(limit, &Board{})[0] })
		if chain, err := ParsePlay(line); err == nil && PlayLine(chain...) != line {
			t.Errorf("%q was read as %v", line, chain)
		}
	})
}

func FuzzReadEnding(f *testing.F) {
	f.Add("+ GAMEOVER 1 a\n"+startField+"\n+ QUIT", false)
	f.Add("+ GAMEOVER\n"+startField+"\n+ PLAYER0WON No\n+ PLAYER1WON Yes\n+ QUIT", true)
	f.Fuzz(func(t *testing.T, text string, newer bool) {
		protocol := map[bool]Protocol{false: Protocol1, true: Protocol2}[newer]
		first, rest, _ := strings.Cut(text, "\n")
		ending, err := ReadEnding(protocol, first, source(rest))
		if err != nil {
			return
		}
		lines := ending.Lines(protocol, [2]string{"a", "b"})
		if again, err := ReadEnding(protocol, lines[0], source(strings.Join(lines[1:], "\n"))); err != nil || again != ending {
			t.Errorf("%q does not survive being written: %v", text, err)
		}
	})
}
