package referee

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"agon/hub"
	"agon/internal/text"
	"agon/internal/wire"
)

// pipeRoom is what a pipe is sure to take without a reader.
const pipeRoom = 4096

// A player is one seat and its clock. Its methods record a failure of the bot
// as its fault, so only cancellation is left, which the game's loop notices.
type player struct {
	conn        *wire.Conn
	clock, bank time.Duration
	banked      bool // the game has a bank
	turns       int
	fault       *hub.Fault
	reply       string // to the latest ask
}

// charge ends the seat, unless an earlier fault has.
func (p *player) charge(fault *hub.Fault) {
	if p.fault == nil && fault != nil {
		p.fault = fault
		p.conn.Close()
	}
}

// exchange writes words, unless they are nil, and reads a reply of so many
// lines, all on one run of the clock.
func (p *player) exchange(words *string, lines int) {
	if p.reply = ""; p.fault != nil {
		return
	}
	start := time.Now()
	deadline := start.Add(p.clock + p.bank)
	var writeFault, readFault *hub.Fault
	if words != nil && len(*words) > pipeRoom && lines > 1 {
		// A bot that answers as it reads would fill one pipe while we fill the other.
		var writing sync.WaitGroup
		writing.Go(func() { writeFault = p.write(words, deadline) })
		readFault = p.read(lines, deadline)
		writing.Wait()
	} else if writeFault = p.write(words, deadline); writeFault == nil {
		readFault = p.read(lines, deadline)
	}
	if used := time.Since(start); used > p.clock && p.bank > 0 {
		p.bank = max(0, p.bank-max(0, used-p.conn.Excused(start)-p.clock))
	}
	p.charge(readFault)
	p.charge(writeFault)
}

// write ignores a bot that has left. That is a fault only if an answer is then
// missing, so the result does not depend on how soon a finished bot exits.
func (p *player) write(words *string, deadline time.Time) *hub.Fault {
	if words == nil {
		return nil
	}
	err := p.conn.Write(append(append(make([]byte, 0, len(*words)+1), *words...), '\n'), deadline)
	if err == nil || errors.Is(err, wire.ErrClosed) {
		return nil
	}
	return hub.Blame(err, "waiting for it to read its input"+p.allowance(err))
}

func (p *player) read(lines int, deadline time.Time) *hub.Fault {
	var reply strings.Builder
	for i := range lines {
		line, err := p.conn.ReadLine(deadline)
		if err != nil {
			doing := fmt.Sprint("waiting for answer ", p.turns)
			if lines > 1 {
				doing = fmt.Sprintf("waiting for line %d of %d of answer %d", i+1, lines, p.turns)
			}
			return hub.Blame(err, doing+p.allowance(err))
		}
		if !utf8.ValidString(line) {
			return &hub.Fault{Kind: hub.FaultProtocol, Reason: "its answer is not UTF-8: " + text.Excerpt(line)}
		}
		if i > 0 {
			reply.WriteByte('\n')
		}
		if reply.WriteString(strings.TrimSuffix(line, "\r")); reply.Len() > maxReply {
			return &hub.Fault{Kind: hub.FaultProtocol, Reason: fmt.Sprintf("its answer is over %d bytes", maxReply)}
		}
	}
	p.reply = reply.String()
	return nil
}

// allowance names the time that the bot had, if err is a timeout.
func (p *player) allowance(err error) string {
	switch {
	case !errors.Is(err, wire.ErrTimeout):
		return ""
	case p.banked:
		return fmt.Sprintf(" (%v, and %v from its bank)", p.clock, p.bank.Round(time.Millisecond))
	}
	return fmt.Sprintf(" (%v)", p.clock)
}
