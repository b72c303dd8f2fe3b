package reversi

import (
	"context"
	"fmt"
	"sync"

	"agon/game/reversi"
	"agon/hub"
	"agon/internal/wire"
)

// Play referees one game, as a hub.Referee does. Seat 0 is Black and seat 1 is
// White, whatever their clients ask for, and a client that fails or hangs up
// loses at once. Scores are discs. Clients are not told the seats' names, so
// that no bot's name can upset its rival.
func Play(ctx context.Context, seats []hub.Seat, settings Settings) (hub.Result, error) {
	if len(seats) != 2 {
		return hub.Result{}, fmt.Errorf("a game of Reversi has 2 seats, not %d", len(seats))
	}
	d, table, err := settings.prepare()
	if err != nil {
		return hub.Result{}, err
	}

	// Nobody moves before both have joined or failed, so that the result does
	// not depend on which was quicker.
	var (
		clients [2]*session
		faults  [2]*hub.Fault
		both    sync.WaitGroup
	)
	for c, seat := range seats {
		clients[c] = newSession(ctx, seat.Stream, d)
		both.Go(func() {
			if err := clients[c].prologue(table.fixedSeat(reversi.Color(c), settings.ID)); err != nil {
				faults[c], clients[c] = clients[c].finish(err), nil
			}
		})
	}
	both.Wait()
	table.disqualify(faults)
	for _, client := range clients {
		if client != nil {
			both.Go(func() { client.finish(client.play()) })
		}
	}
	both.Wait()
	if err := ctx.Err(); err != nil {
		return hub.Result{}, err
	}
	return table.Wait(ctx)
}

// fixedSeat gives a client one fixed seat. An empty id accepts any.
func (t *Table) fixedSeat(c reversi.Color, id reversi.GameID) seating {
	return seating{
		table:  func(asked reversi.GameID) (*Table, bool) { return t, id == "" || asked == id },
		sides:  func(*Table, reversi.Wish) []reversi.Color { return []reversi.Color{c} },
		paired: true,
	}
}

// Attach lets the client on stream, on which nothing has been said, play side
// c on the move clock, whatever ID and seat it asks for. It closes stream, and
// returns the client's fault, or nil if the game or ctx ended first.
func (t *Table) Attach(ctx context.Context, c reversi.Color, stream wire.Stream) *hub.Fault {
	allowed := t.fixedSeat(c, "")
	allowed.paired = false
	return newSession(ctx, stream, t.dialect).run(allowed, func() {})
}
