package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"agon/hub"
	"agon/internal/hint"
)

// A Game is a stored game.
type Game struct {
	Number   int
	Finished time.Time
	Repeat   bool      // it repeated another move for move
	Bots     []string  // in seat order
	Versions []Version // of the bots
	Round    int       // from 0
	// Superseded is set if one of its bots has been replaced or withdrawn. It is
	// then out of the standings.
	Superseded bool
	// Result has its record, logs and guards only when it comes from Store.Game.
	Result hub.Result
}

// A Filter picks games. The zero Filter picks all, in order.
type Filter struct {
	Bot         string // only this bot's games
	Faults      bool   // with Bot: only those in which it had a fault
	Current     bool   // only those that are not superseded
	First, Last int    // only numbers in this range; 0 is no bound
	Limit       int    // at most so many; 0 is no limit
	Descending  bool
}

// Games calls visit for each game that the filter picks, until it fails.
func (s *Store) Games(id ID, filter Filter, visit func(Game) error) error {
	order, source := "ASC", `SELECT number FROM games WHERE tournament = :id AND number BETWEEN :first AND :last AND NOT (:current AND superseded)`
	if filter.Descending {
		order = "DESC"
	}
	if filter.Bot != "" {
		source = `SELECT DISTINCT game AS number FROM seats picked INDEXED BY seats_by_bot
			WHERE tournament = :id AND game BETWEEN :first AND :last AND (fault != '' OR NOT :faults)
			AND bot = (SELECT number FROM bots WHERE tournament = :id AND name = :bot)
			AND NOT (:current AND (SELECT superseded FROM games WHERE tournament = :id AND number = picked.game))`
	}
	rows, err := s.db.Query(`
		SELECT g.number, g.finished, g.repeats, g.round, g.superseded, b.name, s.version, coalesce(v.hash, ''),
			s.score, s.place, s.fault, s.reason, s.cpu_ns, s.peak_bytes
		FROM games g
		JOIN seats s ON s.tournament = g.tournament AND s.game = g.number
		JOIN bots b ON b.tournament = s.tournament AND b.number = s.bot
		LEFT JOIN versions v ON v.tournament = s.tournament AND v.bot = s.bot AND v.version = s.version
		WHERE g.tournament = :id AND g.number IN (`+source+` ORDER BY number `+order+` LIMIT :limit)
		ORDER BY g.number `+order+`, s.seat`,
		sql.Named("id", id), sql.Named("bot", filter.Bot), sql.Named("faults", filter.Faults), sql.Named("first", filter.First),
		sql.Named("current", filter.Current), sql.Named("last", cmp.Or(filter.Last, math.MaxInt)), sql.Named("limit", cmp.Or(filter.Limit, -1)))

	var game Game
	var visitErr error
	err = each(rows, err)(func(rows *sql.Rows) error {
		next, err := scanSeat(rows)
		switch {
		case err != nil:
			return err
		case next.Number == game.Number:
			game.Bots, game.Result.Seats = append(game.Bots, next.Bots...), append(game.Result.Seats, next.Result.Seats...)
			game.Versions = append(game.Versions, next.Versions...)
			return nil
		case game.Bots != nil:
			visitErr = visit(game)
		}
		game = next
		return visitErr
	})
	if visitErr != nil {
		return visitErr
	}
	if err != nil || game.Bots == nil {
		return s.explain(err)
	}
	return visit(game)
}

// scanSeat returns a game that holds one seat.
func scanSeat(rows *sql.Rows) (Game, error) {
	game := Game{Bots: make([]string, 1), Versions: make([]Version, 1)}
	var finished int64
	var seat hub.SeatResult
	var fault hub.Fault
	err := rows.Scan(&game.Number, &finished, &game.Repeat, &game.Round, &game.Superseded,
		&game.Bots[0], &game.Versions[0].Number, &game.Versions[0].Hash,
		&seat.Score, &seat.Place, &fault.Kind, &fault.Reason, &seat.CPU, &seat.PeakMemory)
	if fault.Kind != "" {
		seat.Fault = &fault
	}
	game.Finished, game.Result.Seats = time.Unix(finished, 0), []hub.SeatResult{seat}
	return game, err
}

// Game returns one game whole, with its record, logs and guards.
func (s *Store) Game(id ID, number int) (game Game, err error) {
	err = s.Games(id, Filter{First: number, Last: number, Limit: 1}, func(g Game) error {
		game = g
		return nil
	})
	if err != nil {
		return Game{}, err
	}
	if game.Bots == nil || game.Number != number {
		return Game{}, hint.With(fmt.Errorf("game %d %w", number, ErrNotFound), "agon games lists the numbers")
	}
	var moves, logs, guards []byte
	err = s.db.QueryRow(`
		SELECT moves, logs, coalesce((SELECT names FROM games JOIN guard_sets ON id = guards WHERE tournament = ?1 AND number = ?2), 'null')
		FROM records WHERE tournament = ?1 AND game = ?2`, id, number).Scan(&moves, &logs, &guards)
	if err == nil && len(moves) == 0 {
		moves, err = s.joinRecord(id, number)
	}
	if err == nil {
		game.Result.Record, err = moves, cmp.Or(unpackLogs(logs, game.Result), json.Unmarshal(guards, &game.Result.Guards))
	}
	return game, s.explain(err)
}

// Stored reports, for each number up to last, whether that game is stored.
func (s *Store) Stored(id ID, last int) ([]bool, error) {
	stored := make([]bool, last+1)
	err := each(s.db.Query(`SELECT number FROM games WHERE tournament = ? AND number BETWEEN 1 AND ?`, id, last))(func(rows *sql.Rows) error {
		var number int
		err := rows.Scan(&number)
		stored[number] = true
		return err
	})
	return stored, s.explain(err)
}

// Extent returns the highest number of a stored game, and how many rounds have
// been begun. Superseded games count.
func (s *Store) Extent(id ID) (last, rounds int, err error) {
	err = s.db.QueryRow(`SELECT coalesce(max(number), 0), coalesce(max(round) + 1, 0) FROM games WHERE tournament = ?`, id).Scan(&last, &rounds)
	return last, rounds, s.explain(err)
}
