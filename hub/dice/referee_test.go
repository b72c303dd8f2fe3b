package dice

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	bot "agon/connector/dice"
	"agon/game"
	"agon/game/dice"
	"agon/hub"
	"agon/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestMain(m *testing.M) { testkit.Main(m) }

// patient are settings under which no load makes a player late.
var patient = Settings{Seed: 1, MoveTime: testkit.Patience}

// A client plays its end of a connection, and returns what it heard if it kept it.
type client func(net.Conn) string

func holdAt(name dice.Name, points int) client {
	return func(conn net.Conn) string {
		decide := func(_ context.Context, view dice.View) (dice.Verb, error) { return view.HoldAt(points), nil }
		tap := &tapped{Conn: conn}
		bot.Bot{Name: name, Decide: decide}.Play(context.Background(), tap) // the tests judge by what it heard
		return tap.heard.String()
	}
}

type tapped struct {
	net.Conn
	heard strings.Builder
}

func (t *tapped) Read(p []byte) (int, error) { return io.TeeReader(t.Conn, &t.heard).Read(p) }

// says sends its whole part at once, and listens until the server hangs up.
func says(script string) client {
	return func(conn net.Conn) string {
		io.WriteString(conn, script)
		heard, _ := io.ReadAll(conn)
		return string(heard)
	}
}

// leavesAfter sends its part and then the end of its output.
func leavesAfter(script string) client {
	return func(conn net.Conn) string {
		io.WriteString(conn, script)
		conn.(*net.TCPConn).CloseWrite()
		return says("")(conn)
	}
}

// play referees clients over TCP, and returns what each heard.
func play(t *testing.T, settings Settings, clients ...client) (hub.Result, []string) {
	t.Helper()
	listener := testkit.Listen(t)
	seats, heard := make([]hub.Seat, len(clients)), make([]string, len(clients))
	var playing sync.WaitGroup
	for i, run := range clients {
		theirs := testkit.Dial(t, listener.Addr().String()).Conn
		ours, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		seats[i].Stream = ours
		playing.Go(func() {
			heard[i] = run(theirs)
			theirs.Close()
		})
	}
	result, err := Play(t.Context(), seats, settings)
	if err != nil {
		t.Fatal(err)
	}
	playing.Wait()
	return result, heard
}

func outcomes(result hub.Result) string {
	return fmt.Sprint(result.Outcome(0), " ", result.Outcome(1), " ", result.Outcome(2))
}

func lastLine(heard string) string {
	return heard[strings.LastIndexByte(strings.TrimSuffix(heard, "\n"), '\n')+1:]
}

func TestPlaythrough(t *testing.T) {
	result, heard := play(t, patient, holdAt("ann", 20), holdAt("bob", 35), holdAt("cyd", 50))
	var got strings.Builder
	fmt.Fprintf(&got, "%s\n%s\n\nWhat seat 1 hears:\n%s\nReplay:\n", result.Record, outcomes(result), heard[1])
	var last game.Step
	err := dice.Replay(result.Record, func(step game.Step) bool {
		fmt.Fprintln(&got, step.Note)
		last = step
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	got.WriteString(last.Position.String())
	for seat, s := range result.Seats {
		if want := last.Position.(dice.Position).Points(dice.Seat(seat)); s.Score != int64(want) || s.Fault != nil {
			t.Errorf("seat %d: %+v, want %d points and no fault", seat, s, want)
		}
	}
	const golden = "testdata/playthrough.txt"
	if *update {
		os.WriteFile(golden, []byte(got.String()), 0o644)
	}
	if want, err := os.ReadFile(golden); string(want) != got.String() {
		t.Errorf("the game differs from %s (%v):\n%s", golden, err, &got)
	}
}

// part returns all that a seat says in a recorded game.
func part(t *testing.T, record game.Record, seat dice.Seat) (moves, bye string) {
	var before dice.Position
	moves = "AUTH scripted\n"
	first := true
	err := dice.Replay(record, func(step game.Step) bool {
		after := step.Position.(dice.Position)
		if _, thrown := after.LastThrow(); !first && before.Mover() == seat {
			moves += map[bool]string{true: "ROLL\n", false: "SAVE\n"}[thrown]
		}
		before, first = after, false
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return moves, dice.ClientMessage{Verb: dice.Bye, Scores: before.Scores(seat)}.String() + "\n"
}

func TestBytesArriveInAnyPieces(t *testing.T) {
	want, _ := play(t, patient, holdAt("a", 20), holdAt("b", 35), holdAt("c", 50))
	moves0, bye0 := part(t, want.Record, 0)
	moves1, bye1 := part(t, want.Record, 1)
	trickle := func(conn net.Conn) string { return holdAt("c", 50)(bytewise{conn}) }
	crlf := says(strings.ReplaceAll(moves1+bye1, "\n", "\r\n"))
	if got, _ := play(t, patient, says(moves0+bye0), crlf, trickle); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// bytewise reads and writes one byte at a time.
type bytewise struct{ net.Conn }

func (b bytewise) Read(p []byte) (int, error) { return b.Conn.Read(p[:1]) }

func (b bytewise) Write(p []byte) (int, error) {
	for i := range p {
		if _, err := b.Conn.Write(p[i : i+1]); err != nil {
			return i, err
		}
	}
	return len(p), nil
}

func TestOurOwnFailureIsNoResult(t *testing.T) {
	if _, err := Play(t.Context(), make([]hub.Seat, 2), patient); err == nil {
		t.Error("two seats were accepted")
	}
	seats := make([]hub.Seat, dice.Players)
	for i := range seats {
		seats[i].Stream, _ = net.Pipe()
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := Play(ctx, seats, patient); err != context.DeadlineExceeded {
		t.Errorf("error %v, want the context's", err)
	}
}

func TestDiceAreFair(t *testing.T) {
	var counts [dice.Faces][dice.Faces]float64
	const seeds, perFall = 120, 120 * dice.Players * dice.MaxRounds / 36
	for i := range seeds * dice.Players * dice.MaxRounds {
		throw := dice.NewCup(uint64(i%seeds), dice.Seat(i/seeds%dice.Players), i/seeds/dice.Players+1).Throw()
		counts[throw[0]-1][throw[1]-1]++
	}
	chiSquare := 0.0
	for _, row := range counts {
		for _, count := range row {
			chiSquare += (count - perFall) * (count - perFall) / perFall
		}
	}
	if chiSquare > 66.6 { // the 99.9th percentile for 35 degrees of freedom
		t.Errorf("chi-square %.1f for %v", chiSquare, counts)
	}
}
