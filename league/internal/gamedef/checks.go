package gamedef

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"agon/hub"
	"agon/internal/wire"
	"agon/league/internal/setup"
)

// ExitTime is how long a bot has to exit once its game is over.
const ExitTime = 2 * time.Second

// Checks are what agon check asks of a game's bots.
type Checks struct {
	// Clock is the clock to try first, where bots tend to use all of a
	// tournament's. It is 0 for the tournament's.
	Clock time.Duration
	// Situations lists the games to play. If it is nil, they are
	// CommonSituations under the game's referee, with the bot in every seat.
	Situations func(setup.Settings, Deal) ([]Situation, error)
	// Describe turns the whole messages at the start of data into lines for a
	// person. It is nil for a protocol of text lines.
	Describe func(data []byte) (shown []string, rest []byte)
	// Advice, if not nil, suggests a setting to try when a bot fails its first game.
	Advice func(setup.Settings) string
	// ExitZero says that the course prescribes exit status 0 after a game.
	ExitZero bool
}

// Respecting returns the checks without the situations that would override a
// setting that the user gave. A course that plays only one size of board
// asks for no other.
func (c Checks) Respecting(given func(param string) bool) Checks {
	if list := c.Situations; list != nil {
		c.Situations = func(s setup.Settings, deal Deal) ([]Situation, error) {
			all, err := list(s, deal)
			return slices.DeleteFunc(all, func(s Situation) bool { return slices.ContainsFunc(s.Overrides, given) }), err
		}
	}
	return c
}

// A Situation is one game that a bot must get through.
type Situation struct {
	About    string
	Expect   string // of the bot, in words, beyond the protocol as a whole
	Seat     int
	Seats    int // 0 for the game's usual number
	Delivery Delivery
	MustExit bool
	// Overrides names the parameters to which the situation gives values of its own.
	Overrides []string
	// Optional marks a situation that tournaments spare a bot. Failing it is a warning.
	Optional bool
	Referee  hub.Referee
	Partner  Partner // plays each other seat; if nil, a copy of the bot does
}

// A Delivery is how the referee's messages reach the bot.
type Delivery int

// The deliveries.
const (
	Plain  Delivery = iota
	Split           // each write in several pieces
	Joined          // writes that follow each other closely, as one
)

// A Partner plays a seat in process. It may stop at any time, and it does at
// the first error.
type Partner func(conn *wire.Conn, seat int)

// CommonSituations returns the situations that all games share, given an
// ordinary game. The first ones are a game in each seat, in order.
func CommonSituations(seats int, referee hub.Referee, partner Partner) []Situation {
	var all []Situation
	for seat := range seats {
		all = append(all, Situation{About: fmt.Sprintf("a game in seat %d of %d", seat+1, seats), Seat: seat})
	}
	all = append(all,
		Situation{About: "messages split across reads", Delivery: Split, Expect: "keep reading until a message is whole"},
		Situation{About: "messages joined in one read", Delivery: Joined, Seat: 1, Expect: "handle every message that a read returns, not just the first"},
		Situation{About: "the end of the game", MustExit: true, Expect: fmt.Sprintf("exit cleanly within %v of the last message", ExitTime)},
	)
	for i := range all {
		all[i].Referee, all[i].Partner = referee, partner
	}
	return all
}

// Say sends a partner's line. A failure shows at its next read.
func Say(conn *wire.Conn, line string) { conn.Write([]byte(line+"\n"), time.Time{}) }

// Hear yields the lines that a partner receives.
func Hear(conn *wire.Conn) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			if line, err := conn.ReadLine(time.Time{}); err != nil || !yield(line) {
				return
			}
		}
	}
}
