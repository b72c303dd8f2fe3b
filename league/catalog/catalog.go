// Package catalog finds games: by their name, by a command line's argument, or
// by what a tournament stored.
package catalog

import (
	"context"
	"fmt"
	"strings"

	"agon/hub"
	"agon/internal/hint"
	"agon/internal/text"
	"agon/league/bundle"
	"agon/league/internal/folder"
	"agon/league/internal/gamedef"
	"agon/league/internal/setup"
)

type (
	// A Name is a game's name on the command line and in the database.
	Name = setup.Name
	// Settings are all that shapes a tournament's games.
	Settings = setup.Settings
	// Launch holds the templates of a bot's command line and configuration file.
	Launch = setup.Launch
	// A Seating fills in a Launch's placeholders.
	Seating = setup.Seating
	// A Game is the definition of one game.
	Game = gamedef.Game
	// A Deal is what a referee needs beyond its settings.
	Deal = gamedef.Deal
	// A HouseBot is one of a game's own bots, which enters a tournament by name.
	HouseBot = gamedef.HouseBot
)

// The limits that hold unless they are set.
const (
	DefaultThreads = setup.DefaultThreads
	DefaultMemory  = setup.DefaultMemory
	DefaultDisk    = setup.DefaultDisk
)

// MaxConfig is the size in bytes of the largest configuration file of a bot's own that is kept.
const MaxConfig = gamedef.MaxConfig

// Names lists the built-in games' names.
func Names() []string {
	var names []string
	for _, g := range Games {
		names = append(names, string(g.Name))
	}
	return names
}

// Find returns the named built-in game.
func Find(name Name) (Game, error) {
	for _, g := range Games {
		if g.Name == name {
			return g, nil
		}
	}
	return Game{}, hint.With(fmt.Errorf("there is no game %s", text.Excerpt(string(name))),
		"the games are "+strings.Join(Names(), ", ")+", or the path of a folder with a game.toml, which agon new writes")
}

// Open returns the game that a command line names: a built-in one, or else a
// course's own folder, which it copies into the cache.
func Open(argument string, cache *bundle.Cache) (Game, error) {
	game, err := Find(Name(argument))
	if dir, isFolder := folder.Named(argument); err != nil && isFolder {
		return folder.Open(dir, cache)
	}
	return game, err
}

// For returns the game of a stored tournament or of a job.
func For(name Name, s Settings) (Game, error) {
	if s.Folder != "" {
		return folder.Stored(name, s).With(s), nil
	}
	game, err := Find(name)
	return game.With(s), err
}

// Bind makes a referee of a game's Play function and its settings.
func Bind[S any](play func(context.Context, []hub.Seat, S) (hub.Result, error), settings S) hub.Referee {
	return gamedef.Bind(play, settings)
}
