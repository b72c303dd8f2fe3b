package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/internal/grade"
	"agon/league/internal/sheet"
	"agon/league/web"
)

// handOut works out the marks, prints them, and writes the files that the flags
// ask for. One that cannot be written does not hold up the others.
func (o *gradeOptions) handOut(ctx context.Context, out io.Writer, m grade.Marking, cards []grade.Card) error {
	spoilt, err := m.Fill(cards)
	if err != nil {
		return err
	}
	failures := []error{writeMarks(out, *o.output, m, cards)}
	for _, opponent := range slices.Sorted(maps.Keys(spoilt)) {
		notes(fmt.Sprintf("warning: the opponent %s lost %d of its games by a fault of its own; agon games --name %q gives the reasons",
			opponent, spoilt[opponent], m.Tournament.Name))
	}
	var marked []grade.Card
	var unmarked []string
	for _, card := range cards {
		if card.Incomplete {
			unmarked = append(unmarked, card.Team)
		} else {
			marked = append(marked, card)
		}
	}
	noteLuck(marked)
	noteFaults(marked, m)
	var withheld []string
	if o.sheet != "" {
		withheld, err = o.fillSheet(marked, m.Max())
		failures = append(failures, err)
	}
	if o.gradescope != "" && marked != nil {
		results, err := m.Gradescope(marked[0])
		if err == nil {
			err = sheet.WriteGradescope(o.gradescope, results)
		}
		failures = append(failures, err)
	}
	if o.feedback != "" {
		// A page must not contradict the sheet.
		marked = slices.DeleteFunc(marked, func(card grade.Card) bool { return slices.Contains(withheld, card.Team) })
		err := web.Feedback(ctx, m, marked, o.feedback)
		if failures = append(failures, err); err == nil {
			notes(fmt.Sprintf("wrote the feedback for %d of %d teams into %s", len(marked), len(cards), o.feedback))
		}
	}
	if unmarked != nil {
		failures = append(failures, hint.With(fmt.Errorf("games or checks are unplayed, so there is no mark for %s", text.Abridge(unmarked)),
			"nobody was charged; the same command plays what is missing"))
	}
	return errors.Join(failures...)
}

// writeMarks leaves the marks of an incomplete card empty.
func writeMarks(w io.Writer, format outputFormat, m grade.Marking, cards []grade.Card) error {
	columns, taken := []string{"team", "id", "mark", "max"}, nameSet{}
	if m.Check > 0 {
		columns = append(columns, "check")
	}
	columns = append(columns, m.Opponents...)
	for i, column := range columns {
		columns[i] = taken.claim(column)
	}
	t := newTable(w, format, columns...)
	for _, card := range cards {
		earned := func(mark float64) cell {
			if card.Incomplete {
				return cell{}
			}
			return floatCell(mark, 2)
		}
		cells := []cell{textCell(card.Team), textCell(card.ID), earned(card.Value), floatCell(card.Max, 2)}
		if m.Check > 0 {
			cells = append(cells, earned(card.Check))
		}
		for _, part := range card.Parts {
			cells = append(cells, earned(part.Mark))
		}
		t.add(cells...)
	}
	return t.close()
}

func noteLuck(cards []grade.Card) {
	flagged, rounds := 0, 0
	for _, card := range cards {
		if doubt := card.Doubt(); doubt != "" {
			notes(card.Team + ": " + doubt)
		}
		if card.Settle > 0 {
			flagged, rounds = flagged+1, max(rounds, card.Settle)
		}
	}
	if flagged > 0 {
		notes(fmt.Sprintf("to settle %d of the %d marks, add --rounds %d; the games so far are kept", flagged, len(cards), rounds))
	}
}

// noteFaults names the teams that were built and never finished a game, since
// the cause may lie in the game's settings.
func noteFaults(cards []grade.Card, m grade.Marking) {
	var teams []string
	for _, card := range cards {
		if card.AllFaults() && card.Failure(card.Path) == "" {
			teams = append(teams, card.Team)
		}
	}
	if teams != nil {
		notes(fmt.Sprintf("%s had a fault in every game; agon games --name %q gives the reasons", text.Abridge(teams), m.Tournament.Name))
	}
}

// fillSheet reads the sheet afresh, since it may have been edited during play.
// It returns the teams whose earlier mark stands.
func (o *gradeOptions) fillSheet(cards []grade.Card, most float64) (withheld []string, err error) {
	s, err := sheet.Open(o.sheet, o.column)
	if err != nil {
		return nil, err
	}
	var marks []sheet.Mark
	for _, card := range cards {
		marks = append(marks, sheet.Mark{Identity: card.Identity, Value: card.Value, AllFaults: card.AllFaults()})
	}
	account, err := s.Fill(o.out, marks, most)
	notes(account.Notes...)
	return account.Withheld, err
}
