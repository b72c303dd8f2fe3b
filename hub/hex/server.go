package hex

import (
	"context"
	"fmt"
	"os"

	"agon/game"
	"agon/hub"
	"agon/hub/match"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/ipc"
	"agon/ipc/keeper"
)

// Serve is hex-server, given the arguments after the program's name. Any verdict
// is a success.
func Serve(ctx context.Context, args []string) error {
	o, err := parseOptions(args)
	if err != nil {
		return err
	}
	if o.shareUser() {
		Server.Note("warning: -ua and -ub are the same, so the agents share one thread limit and can signal each other")
	}
	if os.Geteuid() == 0 && (o.seats[0].user == nil) != (o.seats[1].user == nil) {
		Server.Note("warning: only one of -ua and -ub is given, so the other agent runs as root")
	}
	if o.verbose {
		o.settings.Watch = func(step game.Step) { show(ctx, step) }
	}
	logs, err := createLogs()
	if err != nil {
		return err
	}
	result, err := o.play(ctx, logs)
	if err != nil {
		logs.discard()
		return err
	}
	var agents [2]Agent
	for i, log := range logs {
		log.Chmod(0o644) // the server may be root, and the agent's author is not
		log.Close()
		agents[i] = Agent{o.seats[i].program, log.Name()}
		o.explain(i, result.Seats[i])
	}
	if err := WriteCSV(cli.Stdout(ctx), Columns(), Row(result, o.settings, agents)); err != nil {
		return fmt.Errorf("cannot write the result: %w", err)
	}
	return nil
}

func (o *options) play(ctx context.Context, logs logFiles) (hub.Result, error) {
	var players []match.Player
	for i, log := range logs {
		players = append(players, match.Player{
			Name: o.seats[i].program,
			Plan: func(port settings.Port) (keeper.Plan, error) { return o.plan(i, port) },
			Log:  log,
		})
	}
	referee := func(ctx context.Context, seats []hub.Seat) (hub.Result, error) { return Play(ctx, seats, o.settings) }
	defer ipc.AdoptOrphans()() // an agent that shares our uid can kill its keeper
	return match.Play(ctx, players, referee, match.Options{})
}

// show draws a step on stderr. A reader that has stalled cannot hold up a shutdown.
func show(ctx context.Context, step game.Step) {
	drawing := fmt.Sprintf("%s\n%v\n", step.Note, step.Position)
	cli.Await(ctx, func() (int, error) { return os.Stderr.WriteString(drawing) })
}

// logFiles holds each seat's log.
type logFiles []*os.File

// createLogs makes the logs, which only the server's user may read at first.
func createLogs() (logFiles, error) {
	var logs logFiles
	for range len(options{}.seats) {
		log, err := os.CreateTemp("", "hex-agent.")
		if err != nil {
			logs.discard()
			return nil, hint.With(fmt.Errorf("cannot create a log file: %w", err), "set TMPDIR to a folder that you may write to")
		}
		logs = append(logs, log)
	}
	return logs, nil
}

// discard removes the logs of a game that has no result.
func (logs logFiles) discard() {
	for _, log := range logs {
		log.Close()
		os.Remove(log.Name())
	}
}
