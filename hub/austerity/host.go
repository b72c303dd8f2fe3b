package austerity

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	rules "agon/game/austerity"
	"agon/hub"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/ipc"
)

// exitTime is how long players have between eog and SIGKILL.
const exitTime = 2 * time.Second

// host starts the players, referees, and leaves nothing running. Its notes
// are for printing after the lines that the course prescribes.
func host(ctx context.Context, programs []string, game Settings) (failed *failure, notes []string) {
	defer ipc.AdoptOrphans()()
	children, failed := startPlayers(ctx, programs)
	var seats []hub.Seat
	for _, child := range children {
		seats = append(seats, hub.Seat{Stream: &eagerChild{Child: child}})
	}
	out := &commentary{w: cli.Stdout(ctx)}
	r := newReferee(ctx, seats, game, out)
	if failed == nil && ctx.Err() == nil {
		if result, err := r.run(); err == nil {
			failed = conclude(r, result, programs)
		}
	}

	r.dismiss()
	deadline := time.Now().Add(exitTime)
	var exits []ipc.Exit
	for _, child := range children {
		exits = append(exits, child.End(deadline))
	}
	if ctx.Err() == nil && len(children) == len(programs) {
		reportExits(exits)
		if r.game.Stalled() {
			notes = append(notes, fmt.Sprintf("the game ended after %d rounds with no purchase (AGON_IDLE_ROUNDS)", game.IdleRounds))
		}
		if out.err != nil {
			notes = append(notes, "hint: the game went on without its output: "+out.err.Error())
		}
	}
	return failed, notes
}

func startPlayers(ctx context.Context, programs []string) ([]*hub.Child, *failure) {
	var children []*hub.Child
	for seat := 0; seat < len(programs) && ctx.Err() == nil; seat++ {
		child, err := hub.StartChild(programs[seat], strconv.Itoa(len(programs)), strconv.Itoa(seat))
		if err != nil {
			return children, &failure{badStart, fmt.Errorf("%s: %w", describe(seat, programs), err)}
		}
		children = append(children, child)
	}
	return children, nil
}

func describe(seat int, programs []string) string {
	return fmt.Sprintf("player %v (%s)", rules.Seat(seat), programs[seat])
}

// conclude prints the game's last line, and turns a fault into its exit.
func conclude(r *referee, result hub.Result, programs []string) *failure {
	for seat, outcome := range result.Seats {
		if outcome.Fault == nil {
			continue
		}
		cause := fmt.Errorf("%s: %s", describe(seat, programs), outcome.Fault.Reason)
		switch outcome.Fault.Kind {
		case hub.FaultDisconnect:
			io.WriteString(r.out, "Game ended due to disconnect\n")
			return &failure{disconnected, cause}
		case hub.FaultTimeout:
			cause = hint.With(cause, "end each answer with a newline and flush stdout; AGON_MOVE_TIME sets the time allowed")
		}
		return &failure{badProtocol, cause}
	}
	fmt.Fprintf(r.out, "Winner(s) %s\n", r.game.Table.Leaders())
	return nil
}

func reportExits(exits []ipc.Exit) {
	for seat, exit := range exits {
		switch {
		case exit.Signal != 0:
			fmt.Fprintf(os.Stderr, "Player %v shutdown after receiving signal %d\n", rules.Seat(seat), int(exit.Signal))
		case exit.Status != 0:
			fmt.Fprintf(os.Stderr, "Player %v ended with status %d\n", rules.Seat(seat), exit.Status)
		}
	}
}

// commentary is the hub's stdout. The course has a failed write ignored, so
// the game goes on without it.
type commentary struct {
	w   io.Writer
	err error
}

func (c *commentary) Write(b []byte) (int, error) {
	if c.err == nil {
		_, c.err = c.w.Write(b)
	}
	return len(b), nil
}
