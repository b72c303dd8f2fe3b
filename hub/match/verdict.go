package match

import (
	"fmt"
	"slices"
	"time"

	"agon/hub"
	"agon/internal/text"
	"agon/ipc"
)

// judge completes the referee's verdicts with what only the keepers saw.
func judge(entrants []*entrant, seats []hub.SeatResult) {
	// A fault cuts a game short, so that the referee may never have come to
	// another seat that had failed as well.
	var cut time.Duration
	timedOut := false
	for i, e := range entrants {
		if e.passedLimit(seats[i]) {
			seats[i].Fault = &hub.Fault{Kind: hub.FaultLimit, Reason: e.report.Over}
		}
		if fault := seats[i].Fault; fault != nil && e.stream != nil {
			cut, timedOut = max(cut, e.stream.active), timedOut || fault.Kind == hub.FaultTimeout
		}
	}
	cutShort := slices.ContainsFunc(seats, func(seat hub.SeatResult) bool { return seat.Fault != nil })
	for i, e := range entrants {
		if seats[i].Fault == nil && cutShort {
			seats[i].Fault = e.unseenFault(cut, timedOut)
		}
		if seats[i].Fault != nil {
			seats[i].Fault = e.explain(*seats[i].Fault)
		}
	}
}

// passedLimit is true if that happened in the game, or is why the player left it.
func (e *entrant) passedLimit(seat hub.SeatResult) bool {
	left := seat.Fault != nil && seat.Fault.Kind == hub.FaultDisconnect
	return e.report.Over != "" && (left || e.stream == nil || e.report.Ended <= e.stream.finished)
}

// unseenFault returns how a player had failed by itself when another's fault
// ended the game, or nil. One that exits over that news has not failed.
func (e *entrant) unseenFault(cut time.Duration, timedOut bool) *hub.Fault {
	s := e.stream
	gone, crashed := !e.report.Killed && e.report.Ended <= s.finished, e.report.Exit != ipc.Exit{}
	neverStarted := s.stdin != nil && s.started.IsZero()
	switch {
	case gone && (neverStarted || crashed && (!s.spoke || e.report.Ended <= cut)):
		return &hub.Fault{Kind: hub.FaultDisconnect, Reason: "left before the end of the game"}
	case neverStarted && timedOut && s.written > 0 && time.Now().After(s.startBy):
		return &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("did not read its input within %v of its start", e.options.ConnectTime)}
	}
	return nil
}

// explain adds the cause to the fault of a player that did not start, or that ended by itself.
func (e *entrant) explain(fault hub.Fault) *hub.Fault {
	died := fault.Kind == hub.FaultDisconnect && !e.report.Killed
	switch silent := e.stream == nil || !e.stream.spoke; {
	case e.Unfit != "" && (fault.Kind == hub.FaultStart || died && silent):
		return &hub.Fault{Kind: hub.FaultStart, Reason: e.Unfit}
	case died:
		fault.Reason += "; " + e.ending()
	}
	return &fault
}

// ending says how the player ended, and what it last wrote to stderr. It must follow leave.
func (e *entrant) ending() string {
	ending := fmt.Sprint("it ", e.report.Exit)
	if line := lastWords(string(e.log.stderrEnd)); line != "" {
		ending += text.StderrClause(line)
	}
	return ending
}
