package cli

import (
	"fmt"
	"os"

	"agon/internal/hint"
)

// A Prescribed is an exit whose status and message a course lays down.
type Prescribed struct {
	Status  int
	Message string
}

// Exit prints the prescribed message on stderr and then, unless cause is nil
// or the course's exact output is wanted, a hint that gives the cause. It
// returns the status.
func (p Program) Exit(exit Prescribed, cause error, exact bool) int {
	fmt.Fprintln(os.Stderr, exit.Message)
	if cause != nil && !exact {
		p.Note("hint: " + cause.Error())
		if advice := hint.Of(cause); advice != "" {
			p.Note("hint: " + advice)
		}
	}
	return exit.Status
}
