package hex

import (
	"fmt"

	"agon/hub/match"
	"agon/internal/locate"
	"agon/internal/settings"
	"agon/ipc/keeper"
)

// plan says how to run a seat's agent against the given port.
func (o *options) plan(seat int, port settings.Port) (keeper.Plan, error) {
	program := o.seats[seat].program
	path, err := locate.Bot(program)
	if err != nil {
		return keeper.Plan{}, &keeper.StartError{Reason: fmt.Sprintf("cannot run %s: %v", program, err)}
	}
	return keeper.Plan{
		Path:   path,
		Args:   []string{path, match.Host, port.String()},
		Env:    o.Environ(),
		User:   o.seats[seat].user,
		Limits: o.limits(seat),
	}, nil
}
