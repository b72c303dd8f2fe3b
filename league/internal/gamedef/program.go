package gamedef

import (
	"context"

	"agon/hub"
	"agon/internal/wire"
)

// A Preparer finds a command that is to run in a copy of dir, confined like a bot.
type Preparer func(dir string, command []string) (Program, error)

// A Program starts its command, calls talk with the command's stdin and stdout,
// and ends it. The result tells of its log, its exit and any limit that it
// passed. If it cannot start, talk is not called and the result has a fault.
type Program func(ctx context.Context, talk func(context.Context, wire.Stream)) (hub.SeatResult, error)
