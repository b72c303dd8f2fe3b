package arena

import (
	"context"
	"fmt"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/wire"
	"agon/league/bundle"
	"agon/league/catalog"
)

// Deal returns what the job's referee needs from the arena.
func (a *Arena) Deal(ctx context.Context, job Job) catalog.Deal {
	return catalog.Deal{
		Seed: job.Seed,
		Read: func(hash bundle.Hash) ([]byte, error) { return a.Cache.Read(ctx, hash) },
	}
}

// PlayWith is like Play under the given referee. A seat in guests is played on
// that stream, and its bot only lends its name.
func (a *Arena) PlayWith(ctx context.Context, job Job, referee hub.Referee, guests map[int]wire.Stream) (hub.Result, error) {
	var players []match.Player
	var places []int // each player's seat
	seats := make([]hub.Seat, len(job.Bots))
	for seat, bot := range job.Bots {
		if seats[seat] = (hub.Seat{Name: bot.Name, Stream: guests[seat]}); guests[seat] != nil {
			defer guests[seat].Close()
			continue
		}
		player, release, err := a.Seat(ctx, job, seat)
		if err != nil {
			return hub.Result{}, fmt.Errorf("%s: %w", bot.Name, err)
		}
		defer release()
		players, places = append(players, player), append(places, seat)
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
	}, a.Options)
	if err != nil {
		return hub.Result{}, err
	}
	for i, seat := range places {
		all[seat] = result.Seats[i]
	}
	result.Seats = all
	return result, nil
}
