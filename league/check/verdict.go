package check

import (
	"fmt"
	"io"
	"strings"

	"agon/hub"
	"agon/internal/text"
	"agon/league/catalog"
)

const shownLogLines = 8

var expectations = map[hub.FaultKind]string{
	hub.FaultStart:      `be an executable file, or a folder with an executable "run"`,
	hub.FaultDisconnect: "join the game and stay until its end",
	hub.FaultTimeout:    "send each answer whole, and flush it, within the clock",
	hub.FaultProtocol:   "answer with exactly one of the messages that are allowed at that point",
	hub.FaultIllegal:    "make a move that the rules allow",
	hub.FaultLimit:      "stay within the limits that --memory and --threads set",
}

// judge returns what the bot did wrong, or "".
func (s situation) judge(game catalog.Game, seat hub.SeatResult) string {
	switch {
	case seat.Fault != nil:
		return seat.Fault.Error()
	case !s.mustExit:
		return ""
	case seat.Exit == nil:
		return "it was still running after the game, and had to be killed"
	case seat.Exit.Signal != 0, game.Pipes && seat.Exit.Status != 0: // only Austerity prescribes a status
		return "after the game it " + seat.Exit.String()
	}
	return ""
}

func (s situation) explain(out io.Writer, game catalog.Game, problem string, seat hub.SeatResult, tap *tap) {
	var expected []string
	if seat.Fault != nil {
		expected = append(expected, expectations[seat.Fault.Kind])
	}
	if s.expect != "" {
		expected = append(expected, s.expect)
	}
	fmt.Fprintf(out, "FAIL  %s\n", s.about)
	section(out, "What happened:", problem)
	section(out, "The bot was expected to:", expected...)
	section(out, "The end of the exchange (< to the bot, > from it):", tap.exchange()...)
	section(out, "The end of its stderr:", text.LastLines(string(seat.Log), shownLogLines)...)
	section(out, "Read:", "man 7 "+game.Page())
}

func section(out io.Writer, title string, lines ...string) {
	const width = 300
	if len(lines) > 0 {
		fmt.Fprintf(out, "      %s\n", title)
	}
	for _, line := range lines {
		fmt.Fprintf(out, "        %.*s\n", width, text.Line(strings.ReplaceAll(line, "\t", " ")))
	}
}
