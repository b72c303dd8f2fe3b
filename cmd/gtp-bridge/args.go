package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"agon/connector"
	"agon/connector/hex"
	"agon/connector/reversi"
	"agon/internal/cli"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
	"agon/ipc"
	"agon/thinker/gtp"
)

var program = cli.Program{
	Name:     "gtp-bridge",
	Synopsis: "[FLAGS] reversi|hex BOT-ARGUMENT... -- ENGINE [ARGUMENT...]",
	About:    "Lets a GTP engine play one game as a bot. The bot's arguments are those of reversi-client or hex-agent.",
}

var connectors = map[gtp.Game]func(context.Context, []string, *connector.Guest) error{
	gtp.Reversi: reversi.RunGuest,
	gtp.Hex:     hex.RunGuest,
}

// parseArgs returns the thinker's configuration and the connector's arguments.
func parseArgs(args []string) (config gtp.Config, gameArgs []string, err error) {
	_, args, err = cli.Parse(program, args, func(flags *flag.FlagSet, _ *struct{}) { defineFlags(flags, &config) })
	if err != nil {
		return config, nil, err
	}
	split := slices.Index(args, "--")
	switch {
	case len(args) == 0:
		err = errors.New("the game is missing")
	case connectors[gtp.Game(args[0])] == nil:
		err = fmt.Errorf("the game %s is neither reversi nor hex", text.Excerpt(args[0]))
	case split < 0 || split == len(args)-1:
		err = errors.New("the engine's command must follow --")
	case config.SetBoard != "" && gtp.Game(args[0]) != gtp.Reversi:
		err = errors.New("--set-board is for Reversi only")
	}
	if err != nil {
		return config, nil, program.UsageError(err)
	}
	config.Game, config.Engine = gtp.Game(args[0]), slices.Clone(args[split+1:])
	if config.Engine[0], err = findEngine(config.Engine[0]); err != nil {
		return config, nil, hint.With(fmt.Errorf("the engine %s: %w", text.Excerpt(args[split+1]), err),
			"under agon run, open the engine's folder with --allow")
	}
	return config, args[1:split], nil
}

func findEngine(name string) (string, error) {
	path, err := ipc.Find(name)
	if err != nil {
		return "", err
	}
	if err := unix.Access(path, unix.X_OK); err != nil {
		return "", ipc.ExplainExec(path, err)
	}
	return path, nil
}

func defineFlags(flags *flag.FlagSet, config *gtp.Config) {
	flags.Func("setup", "send this `COMMAND` when the engine has started; may be repeated", appendTo(&config.Setup))
	flags.Func("each-move", "send this `COMMAND` before each genmove, with {colour}, {seconds} and {milliseconds} filled in; may be repeated",
		appendTo(&config.EachMove))
	flags.Var(&config.SetBoard, "set-board", "give each Reversi position with this `COMMAND`, with {board}, {disc} and {colour} filled in")
	flags.Var((*settings.Duration)(&config.Patience), "patience", "restart an engine that takes this `TIME` over a command (default no limit)")
	flags.BoolVar(&config.Verbose, "verbose", false, "copy the exchange with the engine to stderr")
}

func appendTo(list *[]gtp.Command) func(string) error {
	return func(s string) error {
		var command gtp.Command
		err := command.Set(s)
		*list = append(*list, command)
		return err
	}
}
