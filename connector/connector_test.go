package connector_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"agon/connector"
	"agon/internal/testkit"
	"agon/thinker"
)

// The test binary is its own thinker. A position tells it how to behave.
func TestMain(m *testing.M) {
	thinker.Takeover(func(setup thinker.Setup) (thinker.Func, error) {
		return func(request thinker.Request) ([]byte, error) {
			position, published := bytes.CutPrefix(request.Position, []byte("publish, "))
			if published {
				request.Publish([]byte("so far"))
			}
			switch string(position) {
			case "hang":
				time.Sleep(testkit.Patience)
			case "crash":
				os.Exit(3)
			case "overrun":
				time.Sleep(time.Until(request.Deadline))
			}
			return slices.Concat(setup.Data, position), nil
		}, nil
	})
	if len(os.Args) == 2 && os.Args[1] == "echo" {
		io.Copy(struct{ io.Writer }{os.Stdout}, struct{ io.Reader }{os.Stdin})
		return
	}
	testkit.Main(m)
}

type bot struct {
	*connector.Thinker
	t        testing.TB
	replaced []string
}

func start(t testing.TB) *bot {
	b := &bot{t: t}
	var err error
	b.Thinker, err = connector.Start(connector.Options{
		Setup:       []byte("re: "),
		MaxPosition: 1 << 20,
		Replaced:    func(cause error) { b.replaced = append(b.replaced, cause.Error()) },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return b
}

func (b *bot) expect(position string, think, answer time.Duration, want string) {
	b.t.Helper()
	now := time.Now()
	move, err := b.Ask(context.Background(), connector.Question{
		Position: []byte(position), ThinkUntil: now.Add(think), AnswerBy: now.Add(answer), Fallback: []byte("fallback"),
	})
	if err != nil || string(move) != want {
		b.t.Fatalf("%.20s: got %.20q, %v; want %.20q", position, move, err, want)
	}
}

func TestAnswersFromTheFirstMoment(t *testing.T) {
	for range 20 {
		b := start(t)
		b.expect("ping", 0, testkit.Patience, "re: ping")
		b.Close()
		if len(b.replaced) > 0 {
			t.Fatal(b.replaced)
		}
	}
}

func TestLargePosition(t *testing.T) {
	b, position := start(t), strings.Repeat("x", 1<<20)
	b.expect(position, 0, testkit.Patience, "re: "+position)
	if _, err := b.Ask(t.Context(), connector.Question{Position: []byte(position + "x")}); err == nil {
		t.Error("a position past MaxPosition was accepted")
	}
}

func TestLateAnswerIsNotTakenForTheNext(t *testing.T) {
	b := start(t)
	b.expect("overrun", 200*time.Millisecond, 0, "fallback")
	b.expect("next", 0, testkit.Patience, "re: next")
}

func TestHungThinkerIsReplaced(t *testing.T) {
	b := start(t)
	b.expect("ping", 0, testkit.Patience, "re: ping")
	b.expect("hang", 0, 600*time.Millisecond, "fallback")
	b.expect("ping", 0, testkit.Patience, "re: ping")
	if len(b.replaced) != 1 || !strings.Contains(b.replaced[0], "did not answer") {
		t.Error(b.replaced)
	}
}

func TestCrashingThinker(t *testing.T) {
	b := start(t)
	b.expect("publish, crash", 0, testkit.Patience, "so far")
	b.expect("crash", 0, testkit.Patience, "fallback")
	b.expect("ping", 0, testkit.Patience, "re: ping")
	if b.replaced[0] != "the thinker exited with status 3" {
		t.Error(b.replaced)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	_, err := start(t).Ask(ctx, connector.Question{Position: []byte("hang"), AnswerBy: time.Now().Add(testkit.Patience)})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
}

// BenchmarkRoundTrip compares asking a thinker with sending a byte to another
// Go process and back on pipes.
func BenchmarkRoundTrip(b *testing.B) {
	echo := exec.Command(os.Args[0], "echo")
	to, _ := echo.StdinPipe()
	from, _ := echo.StdoutPipe()
	if err := echo.Start(); err != nil {
		b.Fatal(err)
	}
	defer echo.Wait()
	defer to.Close()
	bot, one := start(b), make([]byte, 1)

	perTrip := func(trip func()) float64 {
		const trips = 2000
		start := time.Now()
		for range trips {
			trip()
		}
		return time.Since(start).Seconds() * 1e6 / trips
	}
	var bare, ours []float64
	for range 21 {
		bare = append(bare, perTrip(func() { to.Write(one); from.Read(one) }))
		ours = append(ours, perTrip(func() { bot.expect("ping", 0, time.Second, "re: ping") }))
	}
	b.ReportMetric(testkit.Median(ours), "thinker-µs")
	b.ReportMetric(testkit.Median(bare), "pipe-µs")
	b.ReportMetric(testkit.Median(ours)/testkit.Median(bare), "x-pipe")
}
