package hex

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"

	"agon/game/hex"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/ipc/keeper"
)

// Server describes hex-server.
var Server = cli.Program{
	Name:     "hex-server",
	Synopsis: "-a AGENT [-ua UID] -b AGENT [-ub UID] [-d 11] [-s 300] [-t 4] [-m 1024] [-v]",
	About:    "Starts two agents, referees one game of Hex between them and prints the result as CSV.",
}

// options are hex-server's command line.
type options struct {
	settings.Effort // the only variables that agents inherit

	settings     Settings
	seats        [2]seatOptions
	threadsGiven bool
	verbose      bool
}

type seatOptions struct {
	program string
	user    *keeper.User // nil keeps the server's
}

func parseOptions(args []string) (options, error) {
	o, rest, err := cli.Parse(Server, args, func(flags *flag.FlagSet, o *options) { o.define(flags) })
	switch {
	case err != nil:
		return options{}, err
	case len(rest) > 0:
		return options{}, Server.UsageError(fmt.Errorf("unexpected argument %s", text.Excerpt(rest[0])))
	}
	return o, o.check()
}

func (o *options) define(flags *flag.FlagSet) {
	o.settings = Defaults()
	for i, letter := range []string{"a", "b"} {
		seat, colour := &o.seats[i], hex.Player(i)
		flags.StringVar(&seat.program, letter, "", fmt.Sprintf("the `program` that plays %v", colour))
		flags.Func("u"+letter, fmt.Sprintf("the `uid` to run %v as; needs root", colour), seat.setUser)
	}
	number := func(name, usage string, initial, most uint32, set func(uint32)) {
		flags.Func(name, fmt.Sprintf("%s (default %d)", usage, initial), func(s string) error {
			value, err := strconv.ParseUint(s, 10, 32)
			if err != nil || value == 0 || uint32(value) > most {
				return fmt.Errorf("not a whole number from 1 to %d", most)
			}
			set(uint32(value))
			return nil
		})
	}
	s := &o.settings
	number("d", "the board's `size`", uint32(s.Size), hex.MaxSize, func(n uint32) { s.Size = int(n) })
	number("s", "each agent's `seconds` for the whole game", s.Seconds, math.MaxUint32, func(n uint32) { s.Seconds = n })
	number("t", "the most `threads` for each agent", s.Threads, math.MaxUint32, func(n uint32) { s.Threads, o.threadsGiven = n, true })
	number("m", "the most memory for each agent, in `MiB`", s.MemoryMiB, math.MaxUint32, func(n uint32) { s.MemoryMiB = n })
	flags.BoolVar(&o.verbose, "v", false, "show each move and the board on stderr")
}

func (s *seatOptions) setUser(uid string) error {
	number, err := strconv.ParseUint(uid, 10, 32)
	if err != nil {
		return errors.New("not a numeric uid")
	}
	s.user, err = keeper.LookupUser(uint32(number))
	return err
}

func (o *options) check() error {
	for _, seat := range o.seats {
		if seat.program == "" {
			return Server.UsageError(errors.New("both -a and -b are required"))
		}
		if seat.user != nil && !keeper.CanChangeUser() {
			return hint.With(fmt.Errorf("not permitted to run an agent as uid %d", seat.user.UID),
				"run as root, or leave out -ua and -ub")
		}
	}
	return nil
}

// limits returns what is enforced on a seat. Without a uid of its own, threads
// are limited only on request.
func (o *options) limits(seat int) keeper.Limits {
	limits := keeper.Limits{Memory: int64(o.settings.MemoryMiB) << 20}
	if o.threadsGiven || o.seats[seat].user != nil {
		limits.Threads = int(o.settings.Threads)
	}
	return limits
}

func (o *options) shareUser() bool {
	black, white := o.seats[hex.Black].user, o.seats[hex.White].user
	return black != nil && white != nil && black.UID == white.UID
}
