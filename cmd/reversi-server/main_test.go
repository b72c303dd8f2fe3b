package main

import (
	"fmt"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, "reversi-server", "reversi-client") }

func TestCommandLine(t *testing.T) { testkit.Scripts(t) }

// A referee is a running reversi-server.
type referee struct {
	*testkit.Process
	t        testing.TB
	port, id string
}

// startReferee gives clients so long that a loaded machine cannot make them
// late, unless args say otherwise.
func startReferee(t testing.TB, args ...string) referee {
	p := testkit.Start(t, []string{"AGON_REVERSI_PORT=0", "AGON_REVERSI_TIME=120000", "AGON_REVERSI_REPLY=2m"}, "reversi-server", args...)
	match := p.Await(&p.Stderr, `address=127\.0\.0\.1:(\d+) game=(\S+)\n`)
	return referee{p, t, match[1], match[2]}
}

func (r referee) bot(thinkTime string, args ...string) *testkit.Process {
	env := []string{"AGON_REVERSI_HOST=127.0.0.1", "AGON_REVERSI_PORT=" + r.port, "AGON_THINK_TIME=" + thinkTime}
	return testkit.Start(r.t, env, "reversi-client", append(args, "-g", r.id)...)
}

func (r referee) dial() *testkit.Line { return testkit.Dial(r.t, "127.0.0.1:"+r.port) }

var playedOut = regexp.MustCompile(`(?s)(   A B C .*\nBlack \d+, White \d+\n)(Black wins|White wins|Draw)\n$`)

// expectFinish checks that the game is played out, and that the bots print the
// server's last board and verdict.
func (r referee) expectFinish(bots ...*testkit.Process) {
	r.t.Helper()
	result := playedOut.FindStringSubmatch(r.Expect(0).Stdout.String())
	if result == nil {
		r.t.Fatal("the game was not played out")
	}
	for _, bot := range bots {
		if !strings.Contains(bot.Expect(0).Stdout.String(), result[1]+"Game over. "+result[2]) {
			r.t.Error("a bot printed another result")
		}
		bot.ExpectNoSurvivors()
	}
}

func TestBotsFinishOnEverySize(t *testing.T) {
	t.Parallel()
	for size := 6; size <= 16; size += 2 {
		r := startReferee(t, "-size", fmt.Sprint(size), "-protocol", fmt.Sprint(1+size/2%2), "-pace", "0")
		r.expectFinish(r.bot("1ms"), r.bot("1ms"))
		if printed := r.Stdout.String(); len(r.id) != 11+2*(size/2%2) || !strings.HasPrefix(printed, r.id+"\n") || strings.Count(printed, "\n") != size+4 {
			t.Errorf("on size %d the server printed %q", size, printed)
		}
	}
}

func TestKilledBotTakesItsSeatAgain(t *testing.T) {
	t.Parallel()
	r := startReferee(t, "-size", "6", "-game", "mine", "-rejoin", "2m")
	black, slow := r.bot("1ms", "-p", "1"), r.bot("1m", "-p", "2")
	black.Await(&black.Stdout, "You play Black")
	slow.Await(&slow.Stdout, "Black 2, White 2")
	slow.Signal(syscall.SIGKILL)
	r.Await(&r.Stderr, `msg="client dropped" .* side=White fault=disconnect`)
	r.expectFinish(black, r.bot("1ms"))
	if strings.Contains(r.Stdout.String(), "mine") {
		t.Error("the server printed an ID that it had not made")
	}
}

func TestTimeOutForfeits(t *testing.T) {
	t.Parallel()
	r := startReferee(t, "-time", "50", "-rejoin", "0")
	black := r.bot("1ms", "-p", "1")
	black.Await(&black.Stdout, "You play Black")
	white := r.dial()
	white.Say("VERSION 1.0", "ID "+r.id, "PLAYER", "THINKING")
	if heard := white.Rest(); !strings.HasSuffix(heard, "+ OKTHINK\n- TIMEOUT waiting for PLAY within 50ms: timed out\n") {
		t.Errorf("White heard %q", heard)
	}
	r.Expect(0).Await(&r.Stdout, "Black 2, White 2\nWhite forfeits: timeout: waiting for PLAY within 50ms: timed out\nBlack wins\n$")
	black.Expect(0).Await(&black.Stdout, "Black wins: you win")
}

func TestCrowdHarmsNoGame(t *testing.T) {
	t.Parallel()
	for descriptors, logged := range map[uint64]string{
		24:   `msg="cannot accept a connection" cause="too many open files"`,
		1000: `msg="too many connections" limit=256`,
	} {
		r := startReferee(t, "-size", "6", "-pace", "0")
		if err := unix.Prlimit(r.Pid(), unix.RLIMIT_NOFILE, &unix.Rlimit{Cur: descriptors, Max: descriptors}, nil); err != nil {
			t.Fatal(err)
		}
		black := r.bot("1ms", "-p", "1")
		black.Await(&black.Stdout, "You play Black")
		var crowd []*testkit.Line
		for range min(descriptors, 256) {
			crowd = append(crowd, r.dial())
		}
		r.Await(&r.Stderr, logged)
		for _, stray := range crowd {
			stray.Close()
		}
		testkit.Eventually(t, "room for a client", func() bool {
			probe := r.dial()
			defer probe.Close()
			return strings.HasPrefix(probe.Next(), "+ MNM") && strings.Count(r.Stderr.String(), "client dropped") > len(crowd)/2
		})
		r.expectFinish(black, r.bot("1ms"))
	}
}

func TestPortInUse(t *testing.T) {
	t.Parallel()
	second := testkit.Start(t, nil, "reversi-server", "-port", startReferee(t).port)
	second.Expect(1).Await(&second.Stderr, "address already in use\nreversi-server: hint: ")
	if printed := second.Stdout.String(); printed != "" {
		t.Errorf("it printed %q", printed)
	}
}

func TestSignalsEndTheServerCleanly(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		r := startReferee(t)
		white := r.bot("1m", "-p", "2")
		white.Await(&white.Stdout, "Black 2, White 2")
		r.Signal(signal)
		r.Expect(0).Await(&r.Stderr, "stopped before the game was over")
		white.Expect(1).Await(&white.Stderr, "the server says: The game was ended by the server")
	}
}

// TestCourseClient needs the path of the client from github.com/SysPrak16/Reversi.
// That uses fixed shared-memory keys, so its games run one after another.
func TestCourseClient(t *testing.T) {
	peer := testkit.Peer(t, "AGON_PEER_REVERSI")
	for _, size := range []string{"8", "16"} {
		for _, ourSeat := range []string{"1", "2"} {
			r := startReferee(t, "-size", size)
			ours := r.bot("5ms", "-p", ourSeat)
			ours.Await(&ours.Stdout, "You play")
			config := testkit.File(t, t.TempDir(), "client.conf", "hostname=127.0.0.1\nport="+r.port+"\ngamekind=Reversi\n")
			theirs := testkit.Start(t, nil, peer, "-g", r.id, "-c", config)
			r.expectFinish(ours)
			theirs.Expect(0).Await(&theirs.Stdout, "YOU (WIN|LOOSE)")
		}
	}
}

// BenchmarkFastestClock plays at 100 ms a move with no cap on thinking, and
// reports how many games were lost on time.
func BenchmarkFastestClock(b *testing.B) {
	const games = 5
	late := 0
	for b.Loop() {
		for range games {
			r := startReferee(b, "-time", "100", "-rejoin", "0")
			r.bot("0")
			r.bot("0")
			late += strings.Count(r.Expect(0).Stdout.String(), "forfeits")
		}
	}
	b.ReportMetric(float64(b.N*games), "games")
	b.ReportMetric(float64(late), "time-outs")
}
