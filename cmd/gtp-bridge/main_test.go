package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"agon/game/hex"
	"agon/game/reversi"
	"agon/hub"
	hubhex "agon/hub/hex"
	hubreversi "agon/hub/reversi"
	"agon/internal/testkit"
	"agon/thinker/gtp"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == fakeFlag {
		runFake(os.Args[2:])
		return
	}
	testkit.Main(m, "gtp-bridge", "agon", "reversi-client", "hex-agent")
}

func TestScripts(t *testing.T) { testkit.Scripts(t) }

// A bot is a bridge and a fake engine, each with its flags.
type bot struct{ bridge, fake []string }

func misbehaving(at int, do string, bridge ...string) bot {
	return bot{bridge, []string{"-at", fmt.Sprint(at), "-do", do}}
}

// A table is a game between two bridges.
type table struct {
	t       *testing.T
	game    gtp.Game
	bridges []*testkit.Process
	seats   []hub.Seat
}

func seat(t *testing.T, game gtp.Game, bots ...bot) *table {
	self, _ := os.Executable()
	tb := &table{t: t, game: game}
	for _, b := range bots {
		listener := testkit.Listen(t)
		host, port, _ := net.SplitHostPort(listener.Addr().String())
		args := []string{"reversi", "-g", "agongame001", "--", self, fakeFlag}
		if game == gtp.Hex {
			args = []string{"hex", host, port, "--", self, fakeFlag, "-hex"}
		}
		// The bridge must wait for an engine that takes longer than this.
		env := []string{"AGON_THINK_TIME=1ns", "AGON_REVERSI_HOST=" + host, "AGON_REVERSI_PORT=" + port}
		tb.bridges = append(tb.bridges, testkit.Start(t, env, "gtp-bridge", slices.Concat(b.bridge, args, b.fake)...))
		tb.seats = append(tb.seats, hub.Seat{Name: "bridge", Stream: testkit.Accept(t, listener).Conn})
	}
	return tb
}

func hexSettings(size int) hubhex.Settings {
	s := hubhex.Defaults()
	s.Size = size
	return s
}

func reversiSettings(size reversi.Size, protocol reversi.Protocol) hubreversi.Settings {
	return hubreversi.Settings{Size: size, Protocol: protocol, MoveTime: testkit.Patience, ReplyTime: testkit.Patience}
}

// play referees a small game.
func (tb *table) play() hub.Result {
	if tb.game == gtp.Hex {
		return tb.finish(hubhex.Play(tb.t.Context(), tb.seats, hexSettings(3)))
	}
	return tb.finish(hubreversi.Play(tb.t.Context(), tb.seats, reversiSettings(6, reversi.Protocol2)))
}

func (tb *table) finish(result hub.Result, err error) hub.Result {
	if err != nil {
		tb.t.Fatal(err)
	}
	for i, bridge := range tb.bridges {
		tb.seats[i].Stream.Close()
		bridge.Wait()
		bridge.ExpectNoSurvivors()
	}
	return result
}

// logged returns the rest of each line of a seat's stderr that has the prefix.
func (tb *table) logged(seat int, prefix string) (rests []string) {
	for _, match := range regexp.MustCompile(`(?m)^`+prefix+` (.*)$`).FindAllStringSubmatch(tb.bridges[seat].Stderr.String(), -1) {
		rests = append(rests, match[1])
	}
	return rests
}

// expectChoices checks that a Reversi game holds the engines' moves and no others.
func (tb *table) expectChoices(result hub.Result, flipped bool) {
	var record reversi.Record
	json.Unmarshal(result.Record, &record)
	var played [2][]string
	position := reversi.Start(record.Size, record.First)
	for i, move := range record.Moves {
		if mover, seen := position.ToMove, move; i >= record.Opening {
			if flipped {
				seen.Row = int(record.Size) - 1 - seen.Row
			}
			played[mover] = append(played[mover], strings.ToLower(seen.String()))
		}
		position.Play(move)
	}
	for seat, bridge := range tb.bridges {
		bridge.Expect(0)
		if chosen := tb.logged(seat, "chose"); !position.Over() || !slices.Equal(chosen, played[seat]) {
			tb.t.Errorf("seat %d chose %v and played %v, with fault %v", seat, chosen, played[seat], result.Seats[seat].Fault)
		}
	}
}

func TestReversiFromOpeningsAndThroughPasses(t *testing.T) {
	t.Parallel()
	var passes [2]int
	for seed := range 8 {
		settings := reversiSettings(reversi.Size(6+seed/4*2), reversi.Protocol(1+seed%2)).WithOpening(seed/2*3, uint64(seed))
		tb := seat(t, gtp.Reversi, bot{}, bot{fake: []string{"-auto-pass"}})
		result := tb.finish(hubreversi.Play(t.Context(), tb.seats, settings))
		tb.expectChoices(result, settings.Protocol.First() == reversi.Black)
		for seat := range passes {
			passes[seat] += strings.Count(tb.bridges[seat].Stderr.String(), " pass\n")
			if clears := strings.Count(tb.bridges[seat].Stderr.String(), "clear_board"); clears != 1 {
				t.Errorf("the board was cleared %d times", clears)
			}
		}
	}
	if slices.Contains(passes[:], 0) {
		t.Errorf("the two kinds of engine heard of %v passes", passes)
	}
}

func TestSetBoardTakesAnyOpening(t *testing.T) {
	t.Parallel()
	b := bot{bridge: []string{"--set-board", "setboard {board} {disc}"}}
	tb := seat(t, gtp.Reversi, b, b)
	tb.expectChoices(tb.finish(hubreversi.Play(t.Context(), tb.seats, reversiSettings(8, reversi.Protocol1).WithOpening(40, 1))), true)
}

func (tb *table) expectHex(result hub.Result, want string) {
	var record hex.Record
	json.Unmarshal(result.Record, &record)
	if got, _ := json.Marshal(record.Moves); string(got) != want {
		tb.t.Errorf("the game went %s, want %s", got, want)
	}
}

// straightGame is how two fakes play: Black's first column joins its edges.
const straightGame = `["0,0","2,2","1,0","1,2","2,0"]`

func TestHexCommands(t *testing.T) {
	t.Parallel()
	flags := []string{"--verbose", "--setup", "option a", "--setup", "option b", "--each-move", "option {colour} {seconds} {milliseconds}"}
	tb := seat(t, gtp.Hex, bot{}, bot{bridge: flags})
	tb.expectHex(tb.play(), straightGame)
	want := []string{
		"option a", "option b", "boardsize 3", "clear_board",
		"play black a1", "option white 1 1", "genmove white", "play black a2", "option white 1 1", "genmove white",
	}
	for _, prefix := range []string{"heard", "gtp-bridge: >"} {
		if got := tb.logged(1, prefix); !slices.Equal(got, want) {
			t.Errorf("%s %q, want %q", prefix, got, want)
		}
	}
}

func TestSwap(t *testing.T) {
	t.Parallel()
	tb := seat(t, gtp.Hex, misbehaving(1, "= b1"), misbehaving(1, "= swap-pieces"))
	tb.expectHex(tb.play(), `["0,1","swap","0,0","2,2","1,0","1,2","2,0"]`)
	for seat := range tb.bridges {
		if heard := strings.Join(tb.logged(seat, "heard"), ";"); !strings.Contains(heard, ";clear_board;play white b1;") {
			t.Errorf("seat %d heard %s", seat, heard)
		}
	}
}

func TestAnEngineThatBreaksDownStartsAgain(t *testing.T) {
	t.Parallel()
	for cause, b := range map[string]bot{
		`exited with status 7 before it answered "genmove black"`: misbehaving(3, "die"),
		`did not answer "genmove black" within 3s`:                misbehaving(3, "hang", "--patience", "3s"),
	} {
		tb := seat(t, gtp.Hex, b, bot{})
		tb.expectHex(tb.play(), straightGame)
		tb.bridges[0].Expect(0).Await(&tb.bridges[0].Stderr, cause+"; starting it again")
	}
	tb := seat(t, gtp.Reversi, misbehaving(5, "die"), bot{})
	tb.expectChoices(tb.play(), true)
}

func TestNoMoveIsMadeUp(t *testing.T) {
	t.Parallel()
	for message, test := range map[string]struct {
		bot    bot
		status int
	}{
		`the engine resigns`:                   {misbehaving(1, "= Resign"), statusResigned},
		`exited with status 7.*"\n.*hint`:      {misbehaving(1, "die"), 1},
		`move "pass" is illegal`:               {misbehaving(1, "= pass"), 1},
		`move "z9" is illegal`:                 {misbehaving(1, "= z9"), 1},
		`move "\\x1b\[2j" is illegal`:          {misbehaving(1, "= \x1b[2J"), 1},
		`refused "genmove black": "no"`:        {misbehaving(1, "? no"), 1},
		`is not GTP`:                           {misbehaving(1, "flood"), 1},
		`refused "level 3": "unknown command"`: {bot{bridge: []string{"--setup", "level 3"}}, 1},
	} {
		for game := range connectors {
			tb := seat(t, game, test.bot, bot{})
			tb.expectForfeit(tb.play(), hub.FaultDisconnect)
			tb.bridges[0].Expect(test.status).Await(&tb.bridges[0].Stderr, message)
		}
	}
}

// expectForfeit checks that Black lost without making a move.
func (tb *table) expectForfeit(result hub.Result, kind hub.FaultKind) {
	fault := result.Seats[0].Fault
	if fault == nil || fault.Kind != kind || result.Outcome(1) != hub.Win || regexp.MustCompile(`"moves":[["][^"]`).Match(result.Record) ||
		len(tb.logged(1, "chose")) > 0 {
		tb.t.Errorf("%s: fault %v, want %v; record %s", tb.game, fault, kind, result.Record)
	}
}

func TestAMoveOnATakenPlaceForfeits(t *testing.T) {
	t.Parallel()
	for game, vertex := range map[gtp.Game]string{gtp.Hex: "a1", gtp.Reversi: "c3"} {
		tb := seat(t, game, bot{}, misbehaving(1, "= "+vertex))
		tb.play()
		tb.bridges[1].Expect(1).Await(&tb.bridges[1].Stderr, `is illegal: .*(is occupied|already holds)`)
	}
}

func TestAHungEngineLosesOnTime(t *testing.T) {
	t.Parallel()
	tb := seat(t, gtp.Reversi, misbehaving(1, "hang"), bot{})
	move := reversiSettings(8, reversi.Protocol2)
	move.MoveTime = time.Second
	tb.expectForfeit(tb.finish(hubreversi.Play(t.Context(), tb.seats, move)), hub.FaultTimeout)

	tb = seat(t, gtp.Hex, misbehaving(1, "hang"), bot{})
	game := hexSettings(3)
	game.Seconds = 1
	tb.expectForfeit(tb.finish(hubhex.Play(t.Context(), tb.seats, game)), hub.FaultTimeout)
}

func TestSignals(t *testing.T) {
	t.Parallel()
	thinking := func() (*table, *testkit.Process, chan hub.Result) {
		tb, done := seat(t, gtp.Hex, misbehaving(3, "hang"), bot{}), make(chan hub.Result, 1)
		go func() {
			result, _ := hubhex.Play(t.Context(), tb.seats, hexSettings(3))
			done <- result
		}()
		tb.bridges[0].Await(&tb.bridges[0].Stderr, `(?s)(genmove.*){3}`)
		return tb, tb.bridges[0], done
	}
	for signal, status := range map[syscall.Signal]int{syscall.SIGTERM: 143, syscall.SIGKILL: -1} {
		tb, bridge, done := thinking()
		bridge.Signal(signal)
		tb.finish(<-done, nil)
		bridge.Expect(status)
	}
	tb, bridge, done := thinking()
	syscall.Kill(testkit.Thinker(t, bridge.Pid()), syscall.SIGKILL)
	tb.expectHex(tb.finish(<-done, nil), straightGame)
}

func TestABoardTooWideForLetters(t *testing.T) {
	t.Parallel()
	tb := seat(t, gtp.Hex, bot{}, bot{})
	tb.expectForfeit(tb.finish(hubhex.Play(t.Context(), tb.seats, hexSettings(27))), hub.FaultDisconnect)
	tb.bridges[0].Expect(1).Await(&tb.bridges[0].Stderr, "only 26 columns")
}

func TestItConnectsWithoutWaitingForTheEngine(t *testing.T) {
	t.Parallel()
	for game := range connectors {
		tb := seat(t, game, bot{[]string{"--setup", "option"}, []string{"-mute"}})
		tb.finish(hub.Result{}, nil)
		tb.bridges[0].Expect(1)
	}
}
