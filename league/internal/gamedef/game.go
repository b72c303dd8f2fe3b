// Package gamedef says what a game is to a tournament. All that commands,
// workers and pages need to know of one game is one Game value.
package gamedef

import (
	"cmp"
	"context"

	"agon/game"
	"agon/hub"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/league/bundle"
	"agon/league/internal/canvas"
	"agon/league/internal/setup"
)

// A Game is the definition of one game. The functions from Complete on may be nil.
type Game struct {
	Name  setup.Name
	Title string // as pages show it
	// Manual is the manual page of the protocol, if it is not named after the game.
	Manual string

	// Seats is how many play. If MaxSeats is not 0, --seats may pick any
	// number from MinSeats to MaxSeats instead.
	Seats, MinSeats, MaxSeats int

	Pipes bool // bots play on stdin and stdout rather than over TCP
	// Port and Hosts are where the course's own server was, which some
	// clients dial whatever they are told. Port is 0 if the course has none.
	Port  settings.Port
	Hosts []string
	House []HouseBot
	// Origin is the folder that a course's own game was read from, and Run is
	// its command for a bot that is no program. Only entering bots needs them.
	Origin string
	Run    []string

	// Params are the settings that the game has besides those of every game.
	Params []Param
	// Flags names the Params. Define fills it in.
	Flags []string
	// Defaults holds the clock and the launch. Define adds the Params' defaults.
	Defaults setup.Settings
	// ClockPerGame says that the clock is for a whole game, not for each move.
	ClockPerGame bool

	// Referee binds the settings and a deal's seed. It fails if they are wrong.
	Referee func(setup.Settings, Deal) (hub.Referee, error)
	Replay  game.Replayer
	// Draw returns a painter for the positions of one replay.
	Draw   func() canvas.Painter
	Checks Checks

	// Complete sets the defaults that depend on other settings, and refuses
	// settings that cannot go together. Given tells which flags the user gave.
	Complete func(s *setup.Settings, given func(flag string) bool) error
	// Upgrade returns settings that an earlier release stored as this release
	// would store them for the same command line.
	Upgrade func(setup.Settings) setup.Settings
	// Vary makes games differ from deal to deal, where they would not by default.
	Vary func(setup.Settings) setup.Settings
	// GameID returns what stands for {id} in a launch.
	GameID func(setup.Settings) string
	// OwnConfig points a bot's own configuration file at its seat.
	OwnConfig func(own []byte, at setup.Seating) []byte
	// HouseEnv tells the house bots the settings that the protocol does not.
	HouseEnv func(setup.Settings) []string
}

// A Deal is what a referee needs beyond its settings.
type Deal struct {
	Seed uint64
	Read func(bundle.Hash) ([]byte, error)

	// The rest serves a referee that is another program.
	Unpack  func(bundle.Hash) (dir string, err error)
	Prepare Preparer
	Watch   func(game.Step) // if not nil, sees each step of the replay as it is played
}

// A HouseBot is one of the game's own bots, which enters a tournament by name.
type HouseBot struct {
	Name    string
	Program string   // as installed, if that differs from Name
	Args    []string // before the course's own
	Path    string   // in a course's own game, its file or folder

	Top   level.Level  // its highest level, or 0 if it has none
	Level *level.Level // the one that FindHouse was asked for, if any
}

// Define returns a built-in game with its Flags and Defaults derived from its
// Params. It panics if a default does not parse.
func Define(g Game) Game {
	for _, p := range g.Params {
		g.Flags = append(g.Flags, p.Name)
		if p.Default == "" {
			continue
		}
		if err := p.Set(&g.Defaults, p.Default, nil); err != nil {
			panic(err)
		}
	}
	return g
}

// Bind makes a referee of a game's Play function and its settings.
func Bind[S any](play func(context.Context, []hub.Seat, S) (hub.Result, error), settings S) hub.Referee {
	return func(ctx context.Context, seats []hub.Seat) (hub.Result, error) { return play(ctx, seats, settings) }
}

// Page is the manual page of the game's protocol, in section 7.
func (g Game) Page() string { return cmp.Or(g.Manual, string(g.Name)+"-protocol") }

// With returns the game with the number of seats that the settings choose, and
// with what they open to its bots.
func (g Game) With(s setup.Settings) Game {
	g.Seats = cmp.Or(int(s.Seats), g.Seats)
	g.Defaults.Allow, g.Defaults.Env = s.Allow, s.Env
	return g
}

// Varied returns the settings under which each deal gives a different game, as
// far as the protocol allows.
func (g Game) Varied(s setup.Settings) setup.Settings {
	if g.Vary == nil {
		return s
	}
	return g.Vary(s)
}
