package hex

import (
	"fmt"
	"time"

	"agon/game/hex"
	"agon/hub"
	"agon/internal/text"
)

const (
	// What is shown of a dead agent's log.
	shownLines, shownLineBytes = 10, 200
	// runtimeThreads is the limit under which Go and Java programs can run.
	runtimeThreads = 16

	limitsAdvice  = "-t and -m count all of an agent's processes together"
	threadsAdvice = "hex-agent and other Go or Java agents need -t 16, as a runtime's own threads count too"
)

// explain tells the user on stderr why a seat forfeited and, with -v, what it used.
func (o *options) explain(seat int, result hub.SeatResult) {
	who := fmt.Sprintf("%v (%s)", hex.Player(seat), text.Line(o.seats[seat].program))
	if o.verbose {
		Server.Note(fmt.Sprintf("%s used %v of CPU time and at most %.1f MiB",
			who, result.CPU.Round(time.Millisecond), float64(result.PeakMemory)/(1<<20)))
	}
	if result.Fault == nil {
		return
	}
	Server.Note(fmt.Sprintf("%s forfeits: %s", who, text.Line(result.Fault.Reason)))
	if result.Fault.Kind == hub.FaultDisconnect {
		showLastLines(result.Log)
	}
	if advice := o.advice(seat, result.Fault.Kind); advice != "" {
		Server.Note("hint: " + advice)
	}
}

func showLastLines(log []byte) {
	lines := text.LastLines(string(log), shownLines)
	if len(lines) > 0 {
		Server.Note("its log ends:")
	}
	for _, line := range lines {
		if len(line) > shownLineBytes {
			line = "..." + line[len(line)-shownLineBytes:]
		}
		Server.Note("| " + line)
	}
}

func (o *options) advice(seat int, kind hub.FaultKind) string {
	threads := o.limits(seat).Threads
	few := threads > 0 && threads < runtimeThreads
	switch {
	case kind == hub.FaultProtocol || kind == hub.FaultIllegal:
		return "the rules and the packets are in hex-protocol(7)"
	case kind == hub.FaultTimeout:
		return fmt.Sprintf("an agent has %d s for all its moves together; -s sets that", o.settings.Seconds)
	case kind == hub.FaultStart && o.seats[seat].user != nil:
		return fmt.Sprintf("uid %d must be able to reach and run the agent's file", o.seats[seat].user.UID)
	case kind == hub.FaultStart:
		return "an agent is one executable file; to give it arguments, wrap it in a script"
	case kind == hub.FaultLimit && few:
		return limitsAdvice + "; " + threadsAdvice
	case kind == hub.FaultLimit:
		return limitsAdvice
	case few:
		return threadsAdvice
	}
	return ""
}
