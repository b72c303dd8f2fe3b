package arena

import (
	"context"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/wire"
)

// playAmong is match.Play for a game in which some seats are guests, which play
// on streams in this process. The players take the other seats, in order.
func playAmong(ctx context.Context, bots []Bot, guests map[int]wire.Stream, players []match.Player, referee hub.Referee, options match.Options) (hub.Result, error) {
	if len(guests) == 0 {
		return match.Play(ctx, players, referee, options)
	}
	var places []int // each player's seat
	seats := make([]hub.Seat, len(bots))
	for seat, bot := range bots {
		if seats[seat] = (hub.Seat{Name: bot.Name, Stream: guests[seat]}); guests[seat] == nil {
			places = append(places, seat)
		} else {
			defer guests[seat].Close()
		}
	}
	all := make([]hub.SeatResult, len(seats))
	result, err := match.Play(ctx, players, func(ctx context.Context, joined []hub.Seat) (hub.Result, error) {
		for i, seat := range places {
			seats[seat] = joined[i]
		}
		result, err := referee(ctx, seats)
		copy(all, result.Seats)
		result.Seats = nil
		for _, seat := range places {
			result.Seats = append(result.Seats, all[seat])
		}
		return result, err
	}, options)
	if err != nil {
		return hub.Result{}, err
	}
	for i, seat := range places {
		all[seat] = result.Seats[i]
	}
	result.Seats = all
	return result, nil
}
