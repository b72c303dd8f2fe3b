package grade

import (
	"fmt"
	"strings"

	"agon/internal/text"
	"agon/league/internal/sheet"
	"agon/league/internal/team"
)

// shownLines is how much of a log Gradescope is given.
const shownLines = 40

// Gradescope returns a card as an autograder's results: a test for each line
// of the rubric, with what went wrong.
func (m Marking) Gradescope(card Card) (sheet.Results, error) {
	setbacks, err := m.Setbacks(card)
	if err != nil {
		return sheet.Results{}, err
	}
	r := sheet.Results{
		Score:       card.Value,
		Output:      fmt.Sprintf("Mark: %s of %s.", Number(card.Value), Number(card.Max)),
		Leaderboard: []sheet.Ranking{{Name: "Mark", Value: card.Value}},
	}
	if doubt := card.Doubt(); doubt != "" {
		r.Output += "\nNote: " + doubt + "."
	}
	if card.Status == team.Failed {
		log, err := team.Log(card.Path)
		if err != nil {
			return r, err
		}
		r.Output += "\nThe submission could not be built: " + text.Line(card.Reason) + tail("its build log", log)
	}
	if card.CheckMax > 0 {
		r.Tests = append(r.Tests, sheet.Test{Name: "Checks", Score: card.Check, MaxScore: card.CheckMax, Output: card.Checked.Report})
	}
	for _, part := range card.Parts {
		var own []Setback
		for _, setback := range setbacks {
			if setback.Opponent == part.Opponent && setback.Round < part.Rounds {
				own = append(own, setback)
			}
		}
		failures, _, err := m.Failures(own)
		if err != nil {
			return r, err
		}
		test := sheet.Test{Name: "Against " + part.Opponent, Score: part.Mark, MaxScore: part.Marks, Output: part.Summary()}
		for _, f := range failures {
			test.Output += fmt.Sprintf("\n\nFault in %d of the games: %s", f.Games, text.Line(f.Error())) + tail("its stderr", f.Stderr)
		}
		r.Tests = append(r.Tests, test)
	}
	return r, nil
}

func tail(title, log string) string {
	lines := text.LastLines(log, shownLines)
	if lines == nil {
		return ""
	}
	return fmt.Sprintf("\nThe end of %s:\n%s", title, text.Block(strings.Join(lines, "\n")))
}
