package store

import (
	"context"
	"database/sql"

	"agon/hub"
)

// An Outcome is the part of a game that ranks its bots.
type Outcome struct {
	Fixture
	// Result has only the places, and which seats had a fault.
	Result hub.Result
	Repeat bool // it repeated another game move for move
}

// Outcomes visits in order the games numbered from first to last, but for
// superseded ones. It first calls begin, if that is not nil, with the bots as
// they were at the same moment. An outcome is valid only until visit returns.
func (s *Store) Outcomes(id ID, first, last int, begin func([]Entrant), visit func(Outcome)) error {
	tx, err := s.db.BeginTx(context.Background(), &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return s.explain(err)
	}
	defer tx.Rollback()
	entrants, err := scanEntrants(tx.Query(entrantsQuery, id))
	if err != nil {
		return s.explain(err)
	}
	if begin != nil {
		begin(entrants)
	}
	var tally Tally
	var number, round, repeats int64
	var summary sql.RawBytes
	return s.explain(each(tx.Query(`
		SELECT number, round, repeats, summary FROM games
		WHERE tournament = ? AND number BETWEEN ? AND ? AND NOT superseded ORDER BY number`, id, first, last))(func(rows *sql.Rows) error {
		if err := rows.Scan(&number, &round, &repeats, &summary); err != nil {
			return err
		}
		if err := tally.decode(summary, len(entrants)); err != nil {
			return err
		}
		visit(Outcome{Fixture{int(number), int(round), tally.Lineup}, tally.Result, repeats != 0})
		return nil
	}))
}
