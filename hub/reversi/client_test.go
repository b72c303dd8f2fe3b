package reversi

import (
	"strings"
	"testing"
	"time"

	"agon/game/reversi"
	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// nearDraw is a 6×6 opening after which Black can play E2 and, since White must
// pass, F6. White's E6 then draws the game.
const nearDraw = "C2 B2 A2 A1 E4 E5 B3 A3 B1 C1 D5 C5 B6 A4 D6 F4 F3 B5 B4 F2 F5 E3 F1 A5 D2 E1 D1 C6 A6"

// patient keeps a loaded machine from making a client late.
const patient = testkit.Patience

func moveList(t *testing.T, text string) (moves reversi.MoveList) {
	t.Helper()
	if err := moves.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return moves
}

// A client is a player that a test speaks for.
type client struct {
	*testkit.Line
	t *testing.T
}

// hear returns the next line but a WAIT, which it answers.
func (c client) hear() string {
	c.t.Helper()
	for {
		if line := c.Next(); line != reversi.LineWait {
			return line
		}
		c.Say(reversi.LineOKWait)
	}
}

// until skips to the first line with the prefix, and returns it.
func (c client) until(prefix string) string {
	c.t.Helper()
	for {
		if line := c.hear(); strings.HasPrefix(line, prefix) {
			return line
		}
	}
}

// join runs a prologue in protocol 1, and returns its lines from YOU on.
func (c client) join(id reversi.GameID, wish string) string {
	c.t.Helper()
	c.Say("VERSION 1.0", reversi.IDLine(id), wish)
	return strings.Join([]string{c.until("+ YOU"), c.Next(), c.Next(), c.Next()}, "|")
}

// offer waits for the client's turn, and sends a move.
func (c client) offer(chain string) {
	c.t.Helper()
	c.until("+ ENDFIELD")
	c.Say("THINKING")
	c.Expect("+ OKTHINK")
	c.Say("PLAY " + chain)
}

func (c client) move(chain string) {
	c.t.Helper()
	c.offer(chain)
	c.Expect("+ MOVEOK")
}

// expectEnd checks the GAMEOVER line and that the server hangs up after QUIT.
func (c client) expectEnd(gameOver string) {
	c.t.Helper()
	if got, rest := c.until("+ GAMEOVER"), c.Rest(); got != gameOver || !strings.HasSuffix(rest, "+ ENDFIELD\n+ QUIT\n") {
		c.t.Errorf("the game ended with %q and %q, want %q", got, rest, gameOver)
	}
}

// expectRefusal checks the server's last line.
func (c client) expectRefusal(want string) {
	c.t.Helper()
	if got, rest := c.until("-"), c.Rest(); got != want || rest != "" {
		c.t.Errorf("refused with %q and then %q, want %q", got, rest, want)
	}
}

func atLeast(t *testing.T, pause time.Duration, what string, exchange func()) {
	t.Helper()
	start := time.Now()
	exchange()
	if took := time.Since(start); took < pause {
		t.Errorf("%s came after only %v", what, took)
	}
}
