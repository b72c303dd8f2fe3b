package match

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"agon/hub"
	"agon/ipc"
	"agon/ipc/keeper"
)

// Run runs a program that plays no game, such as a build, for at most the given
// time. Its stdin is empty, and all its output goes to the result's log. The
// result has a fault unless the program exits with status 0 within its limits.
func Run(ctx context.Context, plan keeper.Plan, limit time.Duration, options Options) (seat hub.SeatResult, err error) {
	e := &entrant{options: options.withDefaults()}
	null, err := os.Open(os.DevNull)
	if err != nil {
		return seat, err
	}
	defer null.Close()
	log, outputs, err := startCapture(1, e.options.LogLimit, nil)
	if e.log = log; err == nil {
		e.kept, err = e.options.Keepers.Start(ctx, plan, null, outputs[0], outputs[0])
		outputs[0].Close()
	}
	if bad, ok := errors.AsType[*keeper.StartError](err); ok {
		e.absent, err = &hub.Fault{Kind: hub.FaultStart, Reason: bad.Reason}, nil
	}
	if e.kept != nil {
		e.kept.Listener.Close()
		defer context.AfterFunc(ctx, e.kept.Kill)()
	}
	switch err = cmp.Or(err, e.leave(ctx, time.Now().Add(limit), &seat), ctx.Err()); {
	case err != nil:
		return hub.SeatResult{}, err
	case e.report.Over != "":
		seat.Fault = &hub.Fault{Kind: hub.FaultLimit, Reason: e.report.Over}
	case e.report.Killed:
		seat.Fault = &hub.Fault{Kind: hub.FaultTimeout, Reason: fmt.Sprintf("did not finish within %v", limit)}
	case e.report.Exit != ipc.Exit{}:
		seat.Fault = &hub.Fault{Kind: hub.FaultDisconnect, Reason: e.ending()}
	}
	return seat, nil
}
