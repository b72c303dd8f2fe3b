package standings

import "agon/hub"

// A Meeting counts how often one bot finished ahead of, level with and behind another.
type Meeting struct {
	Ahead  int `json:"ahead"`
	Level  int `json:"level"`
	Behind int `json:"behind"`
}

// Games is the number of games that the two shared.
func (m Meeting) Games() int { return m.Ahead + m.Level + m.Behind }

// denseBots is the most bots for which every pair gets a cell beforehand. That
// is much quicker than a map, but practice games may have any number of names.
const denseBots = 512

// A crossTable has a cell for each pair of bots, by their numbers, the lower first.
type crossTable struct {
	dense  []cell
	sparse map[[2]int32]cell
}

type cell struct{ ahead, level, behind int32 }

func newCrossTable(bots int) crossTable {
	if bots > denseBots {
		return crossTable{sparse: map[[2]int32]cell{}}
	}
	return crossTable{dense: make([]cell, denseIndex(0, bots))}
}

func denseIndex(low, high int) int { return high*(high-1)/2 + low }

func (t crossTable) cell(low, high int) cell {
	if t.sparse != nil {
		return t.sparse[[2]int32{int32(low), int32(high)}]
	}
	return t.dense[denseIndex(low, high)]
}

// add counts a game in which two bots had the given seats.
func (t crossTable) add(low, high int, result hub.Result, lowSeat, highSeat int) {
	c := t.cell(low, high)
	switch {
	case result.Beats(lowSeat, highSeat):
		c.ahead++
	case result.Beats(highSeat, lowSeat):
		c.behind++
	default:
		c.level++
	}
	if t.sparse != nil {
		t.sparse[[2]int32{int32(low), int32(high)}] = c
	} else {
		t.dense[denseIndex(low, high)] = c
	}
}

// Meeting returns the cross table's cell for two places in Rows.
func (s Standings) Meeting(row, column int) Meeting {
	bot, rival := s.Rows[row].number, s.Rows[column].number
	if bot == rival {
		return Meeting{}
	}
	c := s.meetings.cell(min(bot, rival), max(bot, rival))
	if bot > rival {
		c.ahead, c.behind = c.behind, c.ahead
	}
	return Meeting{int(c.ahead), int(c.level), int(c.behind)}
}
