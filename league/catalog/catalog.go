// Package catalog is the table of games: for each, how its course starts a
// bot, its default settings, its referee and its replay.
package catalog

import (
	"fmt"
	"strings"
	"time"

	"agon/game"
	"agon/game/austerity"
	"agon/game/csrobots"
	"agon/game/dice"
	"agon/game/hex"
	"agon/game/reversi"
	"agon/hub"
	hubreversi "agon/hub/reversi"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/league/bundle"
)

// A Name is a game's name on the command line and in the database.
type Name string

// The games.
const (
	Austerity Name = "austerity"
	Reversi   Name = "reversi"
	Hex       Name = "hex"
	Dice      Name = "dice"
	CSRobots  Name = "csrobots"
)

// A Game is one row of the table.
type Game struct {
	Name  Name
	Seats int
	Pipes bool // bots play on stdin and stdout rather than over TCP
	// Port and Hosts are where the course's own server was, which some
	// clients dial whatever they are told. Port is 0 if the course has none.
	Port  settings.Port
	Hosts []string
	// Flags names the settings that the game has besides clock, args and config.
	Flags    []string
	Defaults Settings
	House    []HouseBot
	// Referee binds the settings and a deal's seed. It fails if they are wrong.
	Referee func(Settings, Deal) (hub.Referee, error)
	Replay  game.Replayer
}

// A Deal is what a referee needs beyond its settings.
type Deal struct {
	Seed uint64
	Read func(bundle.Hash) ([]byte, error)
}

// A HouseBot is one of our own bots, which enters a tournament by name.
type HouseBot struct {
	Name    string
	Program string   // as installed, if that differs from Name
	Args    []string // before the course's own
}

// Games lists every game.
var Games = []Game{
	{
		Name: Austerity, Seats: 2, Pipes: true,
		Flags:    []string{"deck", "tokens", "points"},
		Defaults: Settings{Tokens: 7, Points: 15, Clock: seconds(5), Launch: Launch{Args: "{seats} {seat}"}},
		House:    []HouseBot{{Name: "shenzi"}, {Name: "banzai"}, {Name: "ed", Program: "austerity-ed"}, {Name: "austerity-ed"}},
		Referee:  austerityReferee,
		Replay:   austerity.Replay,
	},
	{
		Name: Reversi, Seats: 2,
		Port: reversi.DefaultPort, Hosts: []string{"sysprak.priv.lab.nm.ifi.lmu.de"},
		Flags: []string{"size", "opening", "protocol", "pace"},
		Defaults: Settings{
			Size: 8, Protocol: 1, Clock: seconds(3), Pace: settings.Duration(hubreversi.DefaultPace),
			Launch: Launch{
				Args:       "-g {id}",
				ConfigName: reversi.ConfigName,
				Config:     "hostname = {host}\nportnumber = {port}\ngamekindname = Reversi\n",
			},
		},
		House:   []HouseBot{{Name: "reversi-client"}},
		Referee: reversiReferee,
		Replay:  reversi.Replay,
	},
	{
		Name: Hex, Seats: 2,
		Flags:    []string{"size"},
		Defaults: Settings{Size: 11, Clock: seconds(300), Launch: Launch{Args: "{host} {port}"}},
		House:    []HouseBot{{Name: "hex-agent"}},
		Referee:  hexReferee,
		Replay:   hex.Replay,
	},
	{
		Name: Dice, Seats: dice.Players,
		Port: dice.DefaultPort, Hosts: []string{"sysprog-dicer.tilab.tuwien.ac.at"},
		Defaults: Settings{Clock: seconds(2), Launch: Launch{Args: "-n {name} -p {port} {host}"}},
		House:    []HouseBot{{Name: "dicebot"}},
		Referee:  diceReferee,
		Replay:   dice.Replay,
	},
	{
		Name: CSRobots, Seats: 2, Port: 7919,
		Flags:    []string{"map", "size"},
		Defaults: Settings{Size: 32, Clock: seconds(5), Launch: Launch{Args: "-address {host} -port {port}"}},
		House: []HouseBot{
			{Name: "csrobots-player"},
			{Name: "smart", Program: "csrobots-player", Args: []string{"-strategy", "smart"}},
			{Name: "dumb", Program: "csrobots-player", Args: []string{"-strategy", "dumb"}},
		},
		Referee: csrobotsReferee,
		Replay:  csrobots.Replay,
	},
}

func seconds(n time.Duration) settings.Duration { return settings.Duration(n * time.Second) }

// Names lists the games' names.
func Names() []string {
	var names []string
	for _, g := range Games {
		names = append(names, string(g.Name))
	}
	return names
}

// Find returns the named game.
func Find(name Name) (Game, error) {
	for _, g := range Games {
		if g.Name == name {
			return g, nil
		}
	}
	return Game{}, hint.With(fmt.Errorf("there is no game %s", text.Excerpt(string(name))),
		"the games are "+strings.Join(Names(), ", "))
}

// Page is the manual page of the game's protocol, in section 7.
func (g Game) Page() string { return string(g.Name) + "-protocol" }
