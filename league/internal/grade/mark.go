package grade

import (
	"math"
	"slices"

	"agon/hub"
)

// A Record is a bot's games against one opponent, by round.
type Record []Round

// A Round sums up the games of one deal.
type Round struct {
	Games   int
	Points  float64
	Faults  int // of the bot
	Repeats int // games that repeated another move for move
}

// Points returns what a seat took of a game's one point, which those who finish
// first share.
func Points(result hub.Result, seat int) float64 {
	if result.Outcome(seat) == hub.Loss {
		return 0
	}
	leaders := 0
	for other := range result.Seats {
		if result.Outcome(other) != hub.Loss {
			leaders++
		}
	}
	return 1 / float64(leaders)
}

// Add counts a game of the given round, in which the bot had that seat.
func (r *Record) Add(round int, result hub.Result, seat int) {
	for len(*r) <= round {
		*r = append(*r, Round{})
	}
	sum := &(*r)[round]
	sum.Games++
	sum.Points += Points(result, seat)
	if result.Seats[seat].Fault != nil {
		sum.Faults++
	}
}

func (r Record) total() (sum Round) {
	for _, round := range r {
		sum.Games += round.Games
		sum.Points += round.Points
		sum.Faults += round.Faults
		sum.Repeats += round.Repeats
	}
	return sum
}

// Share returns the part of the points that was taken, or 0 with no games.
func (r Round) Share() float64 { return r.Points / float64(max(1, r.Games)) }

// A Part is what a bot earned by one line of the rubric.
type Part struct {
	Line
	Opponent string // the name under which it played
	Total    Round
	Mark     float64
	record   Record
}

// Earn applies the line to the rounds of a record that it covers.
func (l Line) Earn(opponent string, record Record) Part {
	record = record[:min(len(record), l.Rounds)]
	p := Part{Line: l, Opponent: opponent, Total: record.total(), record: record}
	p.Mark = round(l.markAt(p.Total.Share()))
	return p
}

// markAt is linear from None to Full. Where the two are equal, that share is a pass.
func (l Line) markAt(share float64) float64 {
	const slack = 1e-9 // sums of thirds are inexact
	switch {
	case share >= l.Full-slack:
		return l.Marks
	case share <= l.None:
		return 0
	}
	return l.Marks * (share - l.None) / (l.Full - l.None)
}

// round keeps two decimals. Each part is rounded, so that the printed parts add up.
func round(mark float64) float64 { return math.Round(mark*100) / 100 }

// A Mark is what one bot earned by a rubric.
type Mark struct {
	Value, Max      float64
	Check, CheckMax float64
	Parts           []Part
	// Luck is how far other deals could well have moved Value.
	Luck float64
	// Settle is 0 unless Luck is over a tenth of Max. It is then the rounds
	// against each opponent that would bring it under, if the shares stayed as
	// they are, or Never.
	Settle int
}

// AllFaults reports whether the bot had a fault in every one of its games.
func (m Mark) AllFaults() bool {
	return !slices.ContainsFunc(m.Parts, func(p Part) bool { return p.Total.Faults < p.Total.Games })
}

// Never is a Mark's Settle if no number of rounds within the limit would do.
const Never = -1

// Mark adds up a bot's parts, one for each line, and its checks.
func (r Rubric) Mark(parts []Part, passedCheck bool) Mark {
	m := Mark{Max: r.Max(), CheckMax: r.Check, Parts: parts}
	if passedCheck {
		m.Check = round(r.Check)
	}
	m.Value = m.Check
	for _, part := range parts {
		m.Value += part.Mark
	}
	m.Value = min(round(m.Value), m.Max)
	m.Luck, m.Settle = judgeLuck(parts, m.Max/10)
	return m
}
