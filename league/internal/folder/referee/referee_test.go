package referee

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"agon/hub"
	"agon/league/internal/folder/manifest"
)

// A peer is the far end of a stream: the referee or a bot.
type peer struct {
	net.Conn
	lines *bufio.Reader
}

func (p peer) say(line string) bool {
	_, err := io.WriteString(p, line+"\n")
	return err == nil
}

func (p peer) hear() string {
	line, _ := p.lines.ReadString('\n')
	return strings.TrimSuffix(line, "\n")
}

// script is a referee that says its lines, and collects what it is told.
func script(heard *[]string, lines ...string) func(peer) {
	return func(p peer) {
		*heard = append(*heard, p.hear())
		for _, line := range lines {
			if p.say(line) && strings.HasPrefix(line, `{"ask"`) {
				*heard = append(*heard, p.hear())
			}
		}
	}
}

// answers is a bot that answers each line in turn, after thinking.
func answers(think time.Duration, replies ...string) func(peer) {
	return func(p peer) {
		for _, reply := range replies {
			p.hear()
			time.Sleep(think)
			p.say(reply)
		}
		io.Copy(io.Discard, p)
	}
}

var second = Rules{Clock: time.Second, RefereeClock: 10 * time.Second}

// play runs a game on a simulated clock, and says how long it took.
func play(t *testing.T, rules Rules, program func(peer), bots ...func(peer)) (result hub.Result, took time.Duration, err error) {
	synctest.Test(t, func(t *testing.T) {
		var peers sync.WaitGroup
		defer peers.Wait()
		var seats []hub.Seat
		for _, act := range append(bots, program) {
			ours, theirs := net.Pipe()
			defer ours.Close()
			peers.Go(func() {
				defer theirs.Close()
				act(peer{theirs, bufio.NewReader(theirs)})
			})
			seats = append(seats, hub.Seat{Stream: ours})
		}
		start := time.Now()
		result, err = Play(t.Context(), seats[len(bots)].Stream, seats[:len(bots)], rules)
		took = time.Since(start)
	})
	return result, took, err
}

func standing(result hub.Result) (shown []string) {
	for _, seat := range result.Seats {
		shown = append(shown, fmt.Sprint(seat.Place, " ", seat.Score, " ", seat.Fault))
	}
	return shown
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

const draw = `{"end": {"scores": [0, 0]}}`

func TestAGame(t *testing.T) {
	rules := second
	rules.Seed, rules.Settings = 1<<31+7, manifest.Settings{"stones": json.RawMessage("21")}
	var heard, told []string
	result, _, err := play(t, rules, script(&heard,
		`{"send": {"0": "hello"}}`,
		`{"ask": {"0": "go", "1": "go"}, "lines": 2}`,
		`{"ask": {"0": null}}`,
		`{"frame": {"text": "<>", "caption": "c"}}`,
		`{"end": {"scores": [3.0, -4], "places": [10, 20]}}`,
	), func(p peer) {
		told = append(told, p.hear(), p.hear())
		p.say("a\r\n\"é😀\t\r\r\nc")
	}, answers(0, "\n"))
	if err != nil {
		t.Fatal(err)
	}
	expect(t, told, "hello", "go")
	expect(t, heard, `{"protocol": 1, "seats": 2, "seed": 7, "settings": {"stones":21}}`,
		`{"replies": {"0": "a\n\"\u00e9\ud83d\ude00\u0009\u000d", "1": "\n"}, "faults": {}}`, `{"replies": {"0": "c"}, "faults": {}}`)
	expect(t, standing(result), "0 3 <nil>", "1 -4 <nil>")
	if !strings.HasPrefix(string(result.Record), `{"frames":[{"text":"<>","caption":"c"}],`) {
		t.Errorf("%s", result.Record)
	}
}

func TestFaultsEndASeatAndPutItLast(t *testing.T) {
	const all = `{"ask": {"0": "x", "1": "x", "2": "x", "3": "x", "4": "x", "5": "x"}}`
	var heard []string
	result, took, err := play(t, second, script(&heard, all, `{"fault": {"0": "again", "4": "off\nthe board"}}`, all, `{"end": {"scores": [9, 9, 9, 9, 9, 1]}}`),
		answers(time.Hour, "late"), func(peer) {}, answers(0, "\xff"), answers(0, strings.Repeat("x", maxReply+1)), answers(0, "e9", "e8"), answers(0, "a", "b"))
	if err != nil || took != time.Second {
		t.Fatal(took, err)
	}
	expect(t, heard[1:],
		`{"replies": {"4": "e9", "5": "a"}, "faults": {"0": "timeout", "1": "disconnect", "2": "protocol", "3": "protocol"}}`,
		`{"replies": {"5": "b"}, "faults": {"0": "timeout", "1": "disconnect", "2": "protocol", "3": "protocol", "4": "illegal"}}`)
	expect(t, standing(result),
		"1 9 timeout: waiting for answer 1 (1s): timed out",
		"1 9 disconnect: waiting for answer 1: connection closed",
		`1 9 protocol: its answer is not UTF-8: "\xff"`,
		"1 9 protocol: waiting for answer 1: line too long: over 1048576 bytes",
		"1 9 illegal: off\uFFFDthe board",
		"0 1 <nil>")
}

func TestSeatsThinkAtOnceEachOnItsOwnBank(t *testing.T) {
	const both = `{"ask": {"0": "x", "1": "x"}}`
	rules := second
	rules.Bank = 5 * time.Second
	result, took, err := play(t, rules, script(new([]string), both, both, both, draw),
		answers(3*time.Second, "a", "b", "c"), answers(1500*time.Millisecond, "a", "b", "c"))
	if err != nil || took != 8*time.Second || result.Seats[1].TimeLeft != 3500*time.Millisecond {
		t.Fatal(result, took, err)
	}
	expect(t, standing(result), "1 0 timeout: waiting for answer 3 (1s, and 1s from its bank): timed out", "0 0 <nil>")
}

func TestABotMayLeaveAfterItsLastAnswerButMustRead(t *testing.T) {
	rules := second
	rules.Clock = time.Minute // longer than the referee's, which must not run meanwhile
	result, _, err := play(t, rules, script(new([]string), `{"send": {"0": "bye", "1": "bye"}}`, draw), func(peer) {}, func(peer) { time.Sleep(time.Hour) })
	if err != nil {
		t.Fatal(err)
	}
	expect(t, standing(result), "0 0 <nil>", "1 0 timeout: waiting for it to read its input (1m0s): timed out")
}

func TestABotMayAnswerWhileItReads(t *testing.T) {
	ask := fmt.Sprintf(`{"ask": {"0": "%sx"}, "lines": 5001}`, strings.Repeat(`x\n`, 5000))
	result, _, err := play(t, second, script(new([]string), ask, draw), func(p peer) { io.Copy(p, p.lines) }, answers(0))
	if err != nil || result.HasFault() {
		t.Fatal(standing(result), err)
	}
}

func TestRecordsDifferWithTheExchange(t *testing.T) {
	record := func(reply string) string {
		result, _, _ := play(t, second, script(new([]string), `{"ask": {"0": "x"}}`, draw), answers(0, reply), answers(0))
		return string(result.Record)
	}
	if first, again := record("a"), record("a"); first != again || first == record("b") {
		t.Error("records must be equal exactly if the games went the same way")
	}
}

var breaches = map[string]string{
	`debug`:                              "one JSON object",
	``:                                   "one JSON object",
	`[1]`:                                "one JSON object",
	`{"ask": {}} x`:                      "one JSON object",
	"{\"send\": {\"0\": \"\xff\"}}":      "UTF-8",
	`{}`:                                 "exactly one of",
	`{"send": {}, "ask": {}}`:            "exactly one of",
	`{"tell": {}}`:                       `no key "tell"`,
	`{"send": {"2": "x"}}`:               `no seat "2"`,
	`{"send": {"0": 5}}`:                 `"send" takes`,
	`{"send": {}, "lines": 1}`:           `belongs with "ask"`,
	`{"lines": -1, "ask": {}}`:           `"lines" is a whole number`,
	`{"fault": {"0": null}}`:             `"fault" takes`,
	`{"frame": {"svg": "x"}}`:            `needs a "text"`,
	`{"end": {"scores": [1]}}`:           "each of the 2 seats",
	`{"end": {"scores": [0.5, 0.5]}}`:    "whole numbers",
	`{"end": {"scores": [true, false]}}`: "whole numbers",
	`{"end": {"scores": [1e13, null]}}`:  "whole numbers",
	`{"end": {"scores": [1, 0], "places": []}}`: `"places" needs`,
}

func expectFailure(t *testing.T, program func(peer), parts ...string) {
	t.Helper()
	_, _, err := play(t, second, program, answers(0), answers(0))
	if _, ok := errors.AsType[*Failure](err); !ok || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(err.Error(), part) }) {
		t.Errorf("got %v, want a failure with %q", err, parts)
	}
}

func TestABreachNamesTheLineAndTheRule(t *testing.T) {
	for line, rule := range breaches {
		expectFailure(t, script(new([]string), `{"send": {}}`, line), "line 2 from the referee", strings.ToValidUTF8(line, "\uFFFD"), rule)
	}
}

func TestARefereePastALimitIsStopped(t *testing.T) {
	forever := func(line string, answered bool) func(peer) {
		return func(p peer) {
			for p.hear(); p.say(line); {
				if answered {
					p.hear()
				}
			}
		}
	}
	frame := func(size int) string { return `{"frame": {"text": "` + strings.Repeat("x", size) + `"}}` }
	expectFailure(t, func(peer) {}, `stopped without an "end", before its first line`)
	expectFailure(t, answers(0, `{"send": {}}`), `sent no "ask" or "end" for 10s after its line 1`)
	expectFailure(t, forever(`{"ask": {}}`, false), "did not read its input")
	expectFailure(t, forever(frame(maxMessage), false), "limit of 1 MiB for a line")
	expectFailure(t, forever(frame(maxFrame+1), false), "a frame may hold 256 KiB")
	expectFailure(t, forever(frame(maxFrame), false), "16 MiB in all")
	expectFailure(t, forever(`{"ask": {}}`, true), "line 200001", "200000 asks")
	expectFailure(t, forever(strings.Repeat(`{"send":{}}`+"\n", 999)+`{"send":{}}`, false), "line 1000001", "1000000 lines")
}

func TestCancellationIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ours, theirs := net.Pipe()
	go func() {
		bufio.NewReader(theirs).ReadString('\n')
		cancel()
	}()
	if _, err := Play(ctx, ours, nil, Rules{RefereeClock: time.Hour}); err != context.Canceled {
		t.Fatal(err)
	}
}

func TestAnyReplyReachesTheRefereeUnchanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want, got := rapid.String().Draw(t, "reply"), ""
		if err := json.Unmarshal(appendString(nil, want), &got); err != nil || got != want {
			t.Fatal(got, err)
		}
	})
}

func FuzzReferee(f *testing.F) {
	for line := range breaches {
		f.Add(line, "x")
	}
	f.Add(`{"ask": {"0": "a"}}`+"\n"+`{"fault": {"1": "x"}}`+"\n"+`{"frame": {"text": ""}}`+"\n"+draw, "x")
	f.Fuzz(func(t *testing.T, lines, reply string) {
		result, _, err := play(t, second, func(p peer) {
			go io.Copy(io.Discard, p)
			p.say(lines)
		}, answers(0, reply), answers(0, reply))
		if _, failed := errors.AsType[*Failure](err); !failed && (len(result.Seats) != 2 || !json.Valid(result.Record)) {
			t.Fatal(result, err)
		}
	})
}
