// Package game holds what the rules of all games share: how a finished game
// is recorded and stepped through. Each game's rules, messages and file
// formats are in a package below this one.
package game

import "fmt"

// A Record is one game's set-up and moves, as JSON in that game's own form.
// It holds no names and no clock times, so games that went move for move the
// same have equal records.
type Record []byte

// A Step is one moment of a replay.
type Step struct {
	Note string // what just happened, in one line
	// Position is the game's own position type. It draws itself for a
	// terminal, and is valid only until the visitor returns.
	Position fmt.Stringer
}

// A Replayer calls visit with the starting position and then after each move,
// until visit returns false. A damaged record is an error.
type Replayer func(record Record, visit func(Step) bool) error
