// Package setup holds what a tournament is set up with, in the form in which
// it is stored and sent to workers: a game's name, its settings and the bots.
// It knows no game.
package setup

import (
	"encoding/json"
	"maps"
	"slices"

	"agon/internal/settings"
	"agon/league/bundle"
)

// A Name is a game's name on the command line and in the database.
type Name string

// Settings are all that shapes a tournament's games. They are stored, under
// the names of their flags. A game's parameter lives in the field of its name
// if there is one, and otherwise in Values or Files, so a new game adds no field.
type Settings struct {
	Clock    settings.Duration `json:"clock"` // for a move, unless the game has one clock for all
	Deck     bundle.Hash       `json:"deck,omitempty"`
	Tokens   settings.Count    `json:"tokens,omitempty"`
	Points   settings.Count    `json:"points,omitempty"`
	Size     settings.Count    `json:"size,omitempty"`
	Opening  settings.Count    `json:"opening,omitempty"`
	Protocol settings.Count    `json:"protocol,omitempty"`
	Pace     settings.Duration `json:"pace,omitempty"`
	Map      bundle.Hash       `json:"map,omitempty"`
	Items    bundle.Hash       `json:"items,omitempty"`

	Values map[string]json.RawMessage `json:"set,omitempty"`
	Files  map[string]bundle.Hash     `json:"files,omitempty"`
	// Seats is the number chosen for a game that has a range; 0 is its usual one.
	Seats settings.Count `json:"seats,omitempty"`
	// Folder and Title are those of a course's own game.
	Folder bundle.Hash `json:"folder,omitempty"`
	Title  string      `json:"title,omitempty"`

	// Threads and Memory (in MiB) limit each bot; 0 is the default.
	Threads settings.Count `json:"threads,omitempty"`
	Memory  settings.Count `json:"memory,omitempty"`
	// Disk limits all that a bot writes, in MiB; 0 is the default.
	Disk settings.Count `json:"disk,omitempty"`
	// Cores is how many cores each seat gets to itself; 0 is one.
	Cores settings.Cores `json:"cores,omitempty"`
	// Allow lists more folders that bots may read.
	Allow []string `json:"allow,omitempty"`
	// Env lists NAME=VALUE variables that every bot gets.
	Env []string `json:"env,omitempty"`
	Launch
}

// The limits that hold unless they are set.
const (
	DefaultThreads = 64
	DefaultMemory  = 1024
	DefaultDisk    = 512
)

// Blobs lists the files that the settings refer to.
func (s Settings) Blobs() []bundle.Hash {
	all := append([]bundle.Hash{s.Deck, s.Map, s.Items, s.Folder}, slices.Sorted(maps.Values(s.Files))...)
	return slices.DeleteFunc(all, func(h bundle.Hash) bool { return h == "" })
}
