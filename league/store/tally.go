package store

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"slices"

	"agon/hub"
	"agon/league/schedule"
)

// A Tally is a number of games with the same lineup, places and faults.
type Tally struct {
	Lineup schedule.Lineup
	// Result has only the places, and which seats had a fault.
	Result  hub.Result
	Games   int
	Repeats int // of Games, those that repeated another move for move
}

// A summary holds for each seat the bot's number in 4 bytes, then its place,
// or faulted, in one.
const (
	summarySeat = 5
	faulted     = 0xff
)

var someFault = &hub.Fault{}

func summarise(lineup schedule.Lineup, result hub.Result) (summary []byte) {
	for seat, bot := range lineup {
		place := byte(result.Seats[seat].Place)
		if result.Seats[seat].Fault != nil {
			place = faulted
		}
		summary = append(binary.BigEndian.AppendUint32(summary, uint32(bot)), place)
	}
	return summary
}

func (t *Tally) decode(summary []byte, bots int) error {
	t.Lineup, t.Result.Seats = t.Lineup[:0], t.Result.Seats[:0]
	for seat := range slices.Chunk(summary, summarySeat) {
		if len(seat) != summarySeat || binary.BigEndian.Uint32(seat) >= uint32(bots) {
			return errors.New("a game's summary is damaged")
		}
		result := hub.SeatResult{Place: int(seat[4])}
		if seat[4] == faulted {
			result.Fault = someFault
		}
		t.Lineup, t.Result.Seats = append(t.Lineup, int(binary.BigEndian.Uint32(seat))), append(t.Result.Seats, result)
	}
	return nil
}

// Tallies sums up a tournament's games numbered up to last, but for superseded
// ones. It calls begin with the bots' names, and then visit, in an order that
// does not depend on that of the games.
// A tally is valid only until visit returns.
func (s *Store) Tallies(id ID, last int, begin func(bots []string), visit func(Tally)) error {
	// One snapshot serves both queries, while a practice server adds bots.
	tx, err := s.db.BeginTx(context.Background(), &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return s.explain(err)
	}
	defer tx.Rollback()
	bots, err := scanNames(tx.Query(botsQuery, id))
	if err != nil {
		return s.explain(err)
	}
	begin(bots)
	var tally Tally
	return s.explain(each(tx.Query(`
		SELECT summary, count(*), sum(repeats) FROM games INDEXED BY games_by_summary
		WHERE tournament = ? AND +number <= ? AND NOT superseded GROUP BY summary ORDER BY summary`, id, last))(func(rows *sql.Rows) error {
		var summary []byte
		if err := rows.Scan(&summary, &tally.Games, &tally.Repeats); err != nil {
			return err
		}
		if err := tally.decode(summary, len(bots)); err != nil {
			return err
		}
		visit(tally)
		return nil
	}))
}
