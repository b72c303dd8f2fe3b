package check

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"agon/hub"
	"agon/internal/text"
)

const shownLogLines = 8

var expectations = map[hub.FaultKind]string{
	hub.FaultStart:      `be an executable file, or a folder with an executable "run"`,
	hub.FaultDisconnect: "join the game and stay until its end",
	hub.FaultTimeout:    "send each answer whole, and flush it, within the clock",
	hub.FaultProtocol:   "answer with exactly one of the messages that are allowed at that point",
	hub.FaultIllegal:    "make a move that the rules allow",
	hub.FaultLimit:      "stay within the limits that --memory, --disk and --threads set",
}

// judge returns what the bot did wrong, or "".
func (c *checker) judge(a attempt) string {
	switch seat := a.result; {
	case seat.Fault != nil:
		return seat.Fault.Error()
	case !a.MustExit:
		return ""
	case seat.Exit == nil:
		return "it was still running after the game, and had to be killed"
	case seat.Exit.Signal != 0, c.game.Checks.ExitZero && seat.Exit.Status != 0:
		return "after the game it " + seat.Exit.String()
	}
	return ""
}

func (c *checker) warn(a attempt, problem string) {
	fmt.Fprintf(c.out, "warn  %s\n", a.About)
	section(c.out, "What happened:", problem)
	section(c.out, "Tournaments spare a bot this, but on a real network it would have to:", a.Expect)
}

func (c *checker) explain(a attempt, problem string, first bool) {
	var expected, advice []string
	if a.result.Fault != nil {
		expected = append(expected, expectations[a.result.Fault.Kind])
	}
	if a.Expect != "" {
		expected = append(expected, a.Expect)
	}
	if c.wasHurried(a) {
		advice = append(advice, fmt.Sprintf("this check's clock was %v; --clock %v gives a tournament's", a.clock, c.game.Defaults.Clock))
	}
	if slices.Contains(a.Overrides, "size") {
		advice = append(advice, "if your course plays on one size only, give that as --size, which leaves this check out")
	}
	if first && c.game.Checks.Advice != nil {
		advice = append(advice, c.game.Checks.Advice(c.settings))
	}
	fmt.Fprintf(c.out, "FAIL  %s\n", a.About)
	section(c.out, "What happened:", problem)
	section(c.out, "The bot was expected to:", expected...)
	section(c.out, "The end of the exchange (< to the bot, > from it):", a.tap.exchange()...)
	section(c.out, "The end of its stderr:", text.LastLines(string(a.result.Log), shownLogLines)...)
	section(c.out, "Hint:", advice...)
	section(c.out, "Read:", "man 7 "+c.game.Page())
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
