package check

import (
	"cmp"
	"context"
	"errors"
	"net"
	"os"
	"slices"
	"sync"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/wire"
	"agon/league/arena"
	"agon/league/internal/gamedef"
)

// play runs the bot, confined, through one situation.
func (c *checker) play(ctx context.Context, s gamedef.Situation) (attempt, error) {
	a := attempt{Situation: s, clock: c.settings.Clock, tap: newTap(s.Delivery, c.game.Checks.Describe)}
	job := c.job()
	job.Bots = slices.Repeat([]arena.Bot{c.bot}, cmp.Or(s.Seats, c.game.Seats))
	var players []match.Player
	checked := 0 // the index in players of the bot that is being checked
	for seat := range job.Bots {
		if seat == s.Seat {
			checked = len(players)
		} else if s.Partner != nil {
			continue
		} else if len(c.house) > 0 { // a broken copy of the bot would end the game before the bot's turn
			job.Bots[seat] = c.house[len(c.house)-1]
		}
		player, release, err := c.here.Seat(ctx, job, seat)
		if err != nil {
			return a, err
		}
		defer release()
		players = append(players, player)
	}
	options := c.here.Options
	if s.MustExit {
		options.ExitTime = gamedef.ExitTime
	}
	result, err := match.Play(ctx, players, func(ctx context.Context, seats []hub.Seat) (hub.Result, error) {
		seats = slices.Clone(seats)
		a.tap.Stream, seats[checked].Stream = seats[checked].Stream, a.tap
		defer a.tap.flush()
		if s.Partner == nil {
			return s.Referee(ctx, seats)
		}
		return playWithPartners(ctx, s, len(job.Bots), seats[checked])
	}, options)
	if err == nil {
		a.result = result.Seats[checked]
	}
	return a, err
}

// playWithPartners fills the other seats with partners, and returns the bot's result alone.
func playWithPartners(ctx context.Context, s gamedef.Situation, count int, bot hub.Seat) (hub.Result, error) {
	var partners sync.WaitGroup
	defer partners.Wait()
	seats := make([]hub.Seat, count)
	for seat := range seats {
		if seats[seat] = bot; seat == s.Seat {
			continue
		}
		ours, theirs, err := socketPair()
		if err != nil {
			return hub.Result{}, err
		}
		defer ours.Close()
		seats[seat] = hub.Seat{Name: "partner", Stream: ours}
		partners.Go(func() {
			conn := wire.New(ctx, theirs, 8<<20)
			defer conn.Close()
			s.Partner(conn, seat)
		})
	}
	result, err := s.Referee(ctx, seats)
	if err != nil {
		return result, err
	}
	result.Seats = result.Seats[s.Seat:][:1]
	return result, nil
}

func socketPair() (a, b net.Conn, err error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	var conns [2]net.Conn
	var errs [2]error
	for i, fd := range fds {
		file := os.NewFile(uintptr(fd), "partner")
		conns[i], errs[i] = net.FileConn(file)
		file.Close()
	}
	return conns[0], conns[1], errors.Join(errs[:]...)
}
