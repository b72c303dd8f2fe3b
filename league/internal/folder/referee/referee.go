// Package referee plays a game whose rules are in another program. It carries
// that program's text to the seats and their answers back, and keeps the clocks
// and the record. agon-referee(7) states the protocol.
package referee

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"strings"
	"sync"
	"time"

	"agon/game"
	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
	"agon/league/internal/folder/manifest"
	"agon/league/internal/folder/record"
)

const protocol = 1

// The limits, which agon-referee(7) states.
const (
	maxMessage  = 1 << 20 // bytes in a line from the referee
	maxFrame    = 256 << 10
	maxAsks     = 200_000
	maxMessages = 1_000_000
	maxOutput   = 1 << 30 // bytes from the referee in a game
	maxLines    = 10_000  // in one reply
	maxReply    = 1 << 20
	maxScore    = 1e12
	maxReason   = 300 // characters kept of a fault's reason
)

// Rules are all that one game needs besides its streams.
type Rules struct {
	Seed                      uint64
	Settings                  manifest.Settings
	Clock, Bank, RefereeClock time.Duration
	// Watch, if set, sees each frame as it is drawn.
	Watch func(game.Step)
}

// A Failure is a referee's crash, silence or breach of the protocol. It is
// never a bot's fault.
type Failure struct {
	Number int    // of the referee's line, from 1; 0 if no line is to blame
	Line   string // that line
	Rule   string // what went wrong
	Gone   bool   // the referee closed its output
}

func (f *Failure) Error() string {
	if f.Number == 0 {
		return "the referee " + f.Rule
	}
	return fmt.Sprintf("line %d from the referee, %s: %s", f.Number, excerpt(f.Line), f.Rule)
}

// excerpt shows JSON without the backslashes that quoting would add.
func excerpt(line string) string {
	const room = 120
	if len(line) > room {
		line = strings.ToValidUTF8(line[:room], "") + "..."
	}
	return "`" + text.Line(line) + "`"
}

// A session is one game in play.
type session struct {
	Rules
	program *wire.Conn
	players []*player
	frames  record.Writer
	digest  hash.Hash
	buffer  []byte

	messages, asks int
	output         int64
	last           string    // the latest message
	deadline       time.Time // for the next ask or the end
}

// Play runs one game between the referee on program and the seats. An error is
// ctx's, or a *Failure.
func Play(ctx context.Context, program wire.Stream, seats []hub.Seat, rules Rules) (hub.Result, error) {
	s := &session{Rules: rules, program: wire.New(ctx, program, maxMessage), digest: sha256.New()}
	defer s.program.Farewell(nil)
	for _, seat := range seats {
		s.players = append(s.players, &player{conn: wire.New(ctx, seat.Stream, maxReply), clock: rules.Clock, bank: rules.Bank, banked: rules.Bank > 0})
	}
	end, err := s.run()
	for _, p := range s.players {
		if p.fault == nil {
			p.conn.Farewell(nil)
		}
	}
	if ctx.Err() != nil {
		return hub.Result{}, ctx.Err()
	}
	if err != nil {
		return hub.Result{}, err
	}
	return s.result(end), nil
}

func (s *session) run() (ending, error) {
	settings, err := json.Marshal(s.Settings)
	if err != nil {
		return ending{}, err
	}
	if s.Settings == nil {
		settings = []byte("{}")
	}
	const seeds = 1 << 31 // every language has an integer that holds these
	err = s.tell(fmt.Appendf(nil, `{"protocol": %d, "seats": %d, "seed": %d, "settings": %s}`+"\n", protocol, len(s.players), s.Seed%seeds, settings))
	for err == nil {
		var m message
		if m, err = s.next(); err != nil {
			break
		}
		switch {
		case m.Ask != nil:
			err = s.ask(m.Ask, m.lines())
		case m.Send != nil:
			s.send(m.Send)
		case m.Fault != nil:
			s.charge(m.Fault)
		case m.Frame != nil:
			err = s.draw(m.Frame.stored())
		default:
			return *m.End, nil
		}
	}
	return ending{}, err
}

// tell writes to the referee and starts its clock.
func (s *session) tell(line []byte) error {
	s.deadline = time.Now().Add(s.RefereeClock)
	err := s.program.Write(line, s.deadline)
	switch {
	case errors.Is(err, wire.ErrTimeout):
		return &Failure{Rule: fmt.Sprintf("did not read its input for %v%s", s.RefereeClock, s.after())}
	case errors.Is(err, wire.ErrClosed):
		return nil // what it wrote before it left says more
	}
	return err
}

func (s *session) next() (message, error) {
	line, err := s.program.ReadLine(s.deadline)
	switch {
	case errors.Is(err, wire.ErrTimeout):
		return message{}, &Failure{Rule: fmt.Sprintf(`sent no "ask" or "end" for %v%s; it must flush each line, and only an "ask" is answered`, s.RefereeClock, s.after())}
	case errors.Is(err, wire.ErrClosed):
		return message{}, &Failure{Rule: `stopped without an "end"` + s.after(), Gone: true}
	case errors.Is(err, wire.ErrTooLong):
		return message{}, &Failure{Rule: fmt.Sprintf("passed the limit of %d MiB for a line, in its line %d", maxMessage>>20, s.messages+1)}
	case err != nil:
		return message{}, err
	}
	s.last, s.messages, s.output = line, s.messages+1, s.output+int64(len(line))
	if s.messages > maxMessages || s.output > maxOutput {
		return message{}, s.breach(fmt.Errorf("a game may have %d lines from the referee, of %d GiB in all", maxMessages, maxOutput>>30))
	}
	m, err := parse(line, len(s.players))
	return m, s.breach(err)
}

func (s *session) after() string {
	if s.messages == 0 {
		return ", before its first line"
	}
	return fmt.Sprintf(" after its line %d, %s", s.messages, excerpt(s.last))
}

// breach blames the latest line for a broken rule, if there is one.
func (s *session) breach(rule error) error {
	if rule == nil {
		return nil
	}
	return &Failure{Number: s.messages, Line: s.last, Rule: rule.Error()}
}

// exchange runs the named seats side by side. The last runs in this goroutine,
// which for the usual single seat saves a switch of threads.
func (s *session) exchange(named texts, lines int) {
	var others sync.WaitGroup
	left := len(named)
	for seat, p := range s.players {
		if words, ok := named.of(seat); ok {
			if left--; left > 0 {
				others.Go(func() { p.exchange(words, lines) })
			} else {
				p.exchange(words, lines)
			}
		}
	}
	others.Wait()
	for seat, p := range s.players {
		if words, ok := named.of(seat); ok {
			if words != nil {
				s.note(seat, *words)
			}
			s.note(seat, p.reply)
		}
	}
}

// note adds a seat's text to the digest.
func (s *session) note(seat int, words string) {
	s.buffer = append(binary.AppendUvarint(append(s.buffer[:0], byte(seat)), uint64(len(words))), words...)
	s.digest.Write(s.buffer)
}

func (s *session) send(named texts) {
	start := time.Now()
	s.exchange(named, 0)
	s.deadline = s.deadline.Add(time.Since(start)) // a bot that reads slowly is not the referee's doing
}

func (s *session) ask(named texts, lines int) error {
	if s.asks++; s.asks > maxAsks {
		return s.breach(fmt.Errorf("a game may have %d asks, and this one has not ended", maxAsks))
	}
	for seat, p := range s.players {
		if _, ok := named.of(seat); ok && p.fault == nil {
			p.turns++
		}
	}
	s.exchange(named, lines)
	s.buffer = s.appendSeats(append(s.buffer[:0], `{"replies": {`...), named, false)
	s.buffer = s.appendSeats(append(s.buffer, `}, "faults": {`...), named, true)
	return s.tell(append(s.buffer, "}}\n"...))
}

// appendSeats lists the named seats that have a fault, or those that have none.
func (s *session) appendSeats(b []byte, named texts, faulty bool) []byte {
	separator := ""
	for seat, p := range s.players {
		if _, ok := named.of(seat); !ok || faulty != (p.fault != nil) {
			continue
		}
		value := p.reply
		if faulty {
			value = string(p.fault.Kind)
		}
		b = appendString(append(append(b, separator...), '"', '0'+byte(seat), '"', ':', ' '), value)
		separator = ", "
	}
	return b
}

func (s *session) charge(named texts) {
	for seat, p := range s.players {
		if reason, ok := named.of(seat); ok {
			p.charge(&hub.Fault{Kind: hub.FaultIllegal, Reason: fmt.Sprintf("%.*s", maxReason, text.Line(*reason))})
		}
	}
}

func (s *session) draw(frame record.Frame) error {
	if s.Watch != nil {
		start := time.Now()
		s.Watch(record.Position{Frame: frame}.Step())
		s.deadline = s.deadline.Add(time.Since(start))
	}
	return s.breach(s.frames.Add(frame))
}

func (s *session) result(end ending) hub.Result {
	result := hub.Result{Seats: make([]hub.SeatResult, len(s.players))}
	var scores []int64
	for seat, p := range s.players {
		r := hub.SeatResult{Score: int64(*end.Scores[seat]), Fault: p.fault, Turns: p.turns, TimeLeft: p.bank}
		for other, rival := range s.players {
			if rival.fault == nil && (p.fault != nil || end.ahead(other, seat)) {
				r.Place++
			}
		}
		result.Seats[seat], scores = r, append(scores, r.Score)
		s.note(seat, fmt.Sprint(r.Score, r.Place))
	}
	result.Record = s.frames.Finish(scores, s.digest.Sum(nil))
	return result
}
