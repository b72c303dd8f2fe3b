package compare

import (
	"fmt"
	"math"

	"agon/hub"
	"agon/league/internal/sprt"
)

// Status describes the match so far, in a short line.
func (m *Match) Status() string {
	return fmt.Sprintf("%d games: %d won, %d drawn, %d lost; LLR %+.2f, and the test ends at ±%.2f",
		m.Games, m.Results[hub.Win], m.Results[hub.Draw], m.Results[hub.Loss], m.LLR, sprt.Bound)
}

// Sentence states the verdict.
func (m *Match) Sentence(newBot, oldBot string) string {
	e := m.Estimate()
	// Adding 0 turns a negative zero into a plain one.
	lead := fmt.Sprintf("%+.0f Elo (95%% interval %+.0f to %+.0f) after %d games", math.Round(e.Elo)+0, math.Floor(e.Low), math.Ceil(e.High)+0, m.Games)
	switch m.Verdict {
	case Yes:
		return fmt.Sprintf("%s is %s than %s: %s.", newBot, above(m.Elo0), oldBot, lead)
	case No:
		return fmt.Sprintf("%s is %s than %s: %s.", newBot, below(m.Elo1), oldBot, lead)
	case OnlyRepeats:
		return fmt.Sprintf("%s and %s only repeat their games, and so few different ones cannot tell which is stronger.", newBot, oldBot)
	}
	return fmt.Sprintf("It is still open whether %s is %s than %s: %s.", newBot, above(m.Elo0), oldBot, lead)
}

func above(elo float64) string {
	switch {
	case elo > 0:
		return fmt.Sprintf("more than %g Elo stronger", elo)
	case elo < 0:
		return fmt.Sprintf("at most %g Elo weaker", -elo)
	}
	return "stronger"
}

func below(elo float64) string {
	switch {
	case elo > 0:
		return fmt.Sprintf("not %g Elo stronger", elo)
	case elo < 0:
		return fmt.Sprintf("more than %g Elo weaker", -elo)
	}
	return "weaker"
}
