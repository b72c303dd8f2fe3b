package hub

import "errors"

// These errors mark a failure of ours that belongs to one game. A tournament
// names that game, finishes the others, and plays it on a later run.
var (
	// ErrReferee is wrapped by a referee that failed in a way that this game's
	// moves may have caused. The game is tried a few times.
	ErrReferee = errors.New("the referee failed")
	// ErrUnplayable is wrapped by whoever has tried the game enough already.
	ErrUnplayable = errors.New("it cannot be played")
)
