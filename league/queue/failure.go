package queue

import (
	"errors"

	"agon/hub"
)

// A cause says what a failure is due to. The empty cause is the worker itself.
type cause string

const (
	causeGame    cause = "game"
	causeReferee cause = "referee"
)

// sentinels are the errors for which errors.Is holds on both sides of the queue.
var sentinels = map[cause]error{causeGame: hub.ErrUnplayable, causeReferee: hub.ErrReferee}

func causeOf(err error) cause {
	for _, c := range []cause{causeGame, causeReferee} {
		if errors.Is(err, sentinels[c]) {
			return c
		}
	}
	return ""
}

// A failure is a report's error, as the venue returns it.
type failure struct {
	message string
	cause   cause
}

func (f failure) Error() string { return f.message }
func (f failure) Unwrap() error { return sentinels[f.cause] }
