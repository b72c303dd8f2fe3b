package web

import (
	"fmt"
	"math"

	"agon/league/rating"
	"agon/league/standings"
)

// A chart is the standings with their intervals on a common scale.
type chart struct {
	Base  string // leads to the tournament's folder
	Rows  []chartRow
	Ticks []tick
	Notes []string
	// Unlinked is set where the bots have no pages.
	Unlinked bool
}

type chartRow struct {
	standings.Row
	Low, Middle, High percent
}

type tick struct {
	Rating int
	At     percent
}

// A percent is a place across a picture.
type percent float64

func (p percent) String() string { return fmt.Sprintf("%.2f%%", float64(p)) }

// newChart draws at most the given number of rows.
func newChart(t *tournament, base string, most int) chart {
	c := chart{Base: base, Notes: t.Standings.Caveats()}
	if t.Unrated {
		return c
	}
	rows := t.Standings.Rows[:min(most, len(t.Standings.Rows))]
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range rows {
		low, high = min(low, row.Rating-row.Error), max(high, row.Rating+row.Error)
	}
	if len(rows) == 0 {
		low, high = rating.Mean, rating.Mean
	}
	margin := max((high-low)/12, 1)
	at := func(rating float64) percent { return percent(100 * (rating - low + margin) / (high - low + 2*margin)) }
	for _, row := range rows {
		c.Rows = append(c.Rows, chartRow{row, at(row.Rating - row.Error), at(row.Rating), at(row.Rating + row.Error)})
	}
	step := tickStep(high - low)
	for r := math.Ceil(low/step) * step; r <= high; r += step {
		c.Ticks = append(c.Ticks, tick{int(r), at(r)})
	}
	return c
}

// tickStep returns a round number that goes at most six times into span.
func tickStep(span float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, step := range []float64{power, 2 * power, 5 * power} {
			if span <= 6*step {
				return step
			}
		}
	}
}

// A meeting is how one bot fared against a rival.
type meeting struct {
	standings.Meeting
	Rival string `json:"rival"`
	Self  bool   `json:"-"`
}

func (t *tournament) meeting(row, column int) meeting {
	return meeting{t.Standings.Meeting(row, column), t.Standings.Rows[column].Bot, row == column}
}

// rivals returns the meetings of the bot at a place with all that it has played.
func (t *tournament) rivals(place int) []meeting {
	met := []meeting{}
	for rival := range t.Standings.Rows {
		if m := t.meeting(place, rival); m.Games() > 0 {
			met = append(met, m)
		}
	}
	return met
}

// Share is the bot's percentage of the points, with half for a level game.
func (m meeting) Share() int {
	return int(math.Round(100 * (float64(m.Ahead) + float64(m.Level)/2) / float64(max(1, m.Games()))))
}

// Heat grades Share from 0 to 6.
func (m meeting) Heat() int { return m.Share() * 7 / 101 }
