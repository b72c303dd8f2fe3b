// Package check plays one bot through ordinary and awkward but legal
// situations, under the real referees, and explains each failure.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"agon/hub"
	"agon/hub/match"
	"agon/internal/settings"
	"agon/internal/wire"
	"agon/league/arena"
	"agon/league/catalog"
)

// exitTime is how long a bot has to exit once its game is over.
const exitTime = 2 * time.Second

// A situation is one game that a bot must get through.
type situation struct {
	about    string
	expect   string // of the bot, in words, beyond the protocol as a whole
	seat     int
	seats    int // 0 for the game's usual number
	delivery delivery
	mustExit bool
	referee  hub.Referee
	partner  partner // plays each other seat
}

// A partner plays a seat in process. It may stop at any time, and it does at
// the first error.
type partner func(conn *wire.Conn, seat int)

// A syllabus is what one game asks of a bot.
type syllabus struct {
	clock      time.Duration // 0 for the tournament's
	situations func(catalog.Settings) ([]situation, error)
	lines      func(data []byte) (shown []string, rest []byte)
}

var syllabuses = map[catalog.Name]syllabus{
	catalog.Austerity: {0, austeritySituations, textLines},
	catalog.Reversi:   {time.Second, reversiSituations, textLines},
	catalog.Hex:       {10 * time.Second, hexSituations, hexLines},
	catalog.Dice:      {0, diceSituations, textLines},
	catalog.CSRobots:  {0, csrobotsSituations, textLines},
}

// Clock returns the game's clock for checks, which is shorter than a
// tournament's where bots tend to use all that they are given.
func Clock(game catalog.Game) settings.Duration {
	return cmp.Or(settings.Duration(syllabuses[game.Name].clock), game.Defaults.Clock)
}

// everyGame returns the situations that all games share, given an ordinary game.
func everyGame(seats int, referee hub.Referee, partner partner) []situation {
	var all []situation
	for seat := range seats {
		all = append(all, situation{about: fmt.Sprintf("a game in seat %d of %d", seat+1, seats), seat: seat})
	}
	all = append(all,
		situation{about: "messages split across reads", delivery: split, expect: "keep reading until a message is whole"},
		situation{about: "messages joined in one read", delivery: joined, seat: 1, expect: "handle every message that a read returns, not just the first"},
		situation{about: "the end of the game", mustExit: true, expect: fmt.Sprintf("exit cleanly within %v of the last message", exitTime)},
	)
	for i := range all {
		all[i].referee, all[i].partner = referee, partner
	}
	return all
}

// Run checks the bot, and reports on out as it goes.
func Run(ctx context.Context, here *arena.Arena, game catalog.Game, s catalog.Settings, bot arena.Bot, out io.Writer) (failed, total int, err error) {
	syllabus := syllabuses[game.Name]
	situations, err := syllabus.situations(s)
	if err != nil {
		return 0, 0, err
	}
	if bot.House {
		bot.Env = append(bot.Env, "AGON_THINK_TIME=20ms") // its strength is not in question
	}
	for _, situation := range situations {
		tap := &tap{delivery: situation.delivery, lines: syllabus.lines}
		seat, err := situation.play(ctx, here, arena.Job{Game: game.Name, Settings: s}, bot, tap)
		if err != nil {
			return 0, 0, err
		}
		total++
		problem := situation.judge(game, seat)
		if problem == "" {
			fmt.Fprintf(out, "ok    %s\n", situation.about)
			continue
		}
		failed++
		situation.explain(out, game, problem, seat, tap)
		if !tap.used() {
			fmt.Fprintln(out, "The bot never joined a game, so the other checks were left out.")
			return failed, total, nil
		}
	}
	if failed == 0 {
		fmt.Fprintf(out, "All %d checks passed.\n", total)
	}
	return failed, total, nil
}

func (s situation) play(ctx context.Context, here *arena.Arena, job arena.Job, bot arena.Bot, tap *tap) (hub.SeatResult, error) {
	game, err := catalog.Find(job.Game)
	if err != nil {
		return hub.SeatResult{}, err
	}
	job.Bots = slices.Repeat([]arena.Bot{bot}, cmp.Or(s.seats, game.Seats))
	player, release, err := here.Seat(ctx, job, s.seat)
	if err != nil {
		return hub.SeatResult{}, err
	}
	defer release()
	options := here.Options
	if s.mustExit {
		options.ExitTime = exitTime
	}
	result, err := match.Play(ctx, []match.Player{player}, func(ctx context.Context, only []hub.Seat) (hub.Result, error) {
		tap.Stream = only[0].Stream
		defer tap.flush()
		return s.spar(ctx, len(job.Bots), hub.Seat{Name: bot.Name, Stream: tap})
	}, options)
	if err != nil {
		return hub.SeatResult{}, err
	}
	return result.Seats[0], nil
}

// spar fills the other seats with partners, and returns the bot's result alone.
func (s situation) spar(ctx context.Context, count int, bot hub.Seat) (hub.Result, error) {
	var partners sync.WaitGroup
	defer partners.Wait()
	seats := make([]hub.Seat, count)
	for seat := range seats {
		if seats[seat] = bot; seat == s.seat {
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
			s.partner(conn, seat)
		})
	}
	result, err := s.referee(ctx, seats)
	if err != nil {
		return result, err
	}
	result.Seats = result.Seats[s.seat:][:1]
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

// say sends a partner's line. A failure shows at its next read.
func say(conn *wire.Conn, line string) { conn.Write([]byte(line+"\n"), time.Time{}) }

// hear yields the lines that a partner receives.
func hear(conn *wire.Conn) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			if line, err := conn.ReadLine(time.Time{}); err != nil || !yield(line) {
				return
			}
		}
	}
}
