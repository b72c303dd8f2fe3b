package dice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"agon/connector"
	"agon/game/dice"
	"agon/internal/cli"
	"agon/internal/cli/gnu"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/text"
)

// Program describes the dicebot command.
var Program = cli.Program{
	Name:     "dicebot",
	Synopsis: "-n NAME [-p PORT] HOST",
	About:    "Plays one game of Dice on the server at HOST, with the equilibrium strategy or at AGON_LEVEL.",
}

type options struct {
	connector.Clock
	level.Variables
	Name     string            `envconfig:"AGON_DICEBOT_NAME" desc:"the name, if -n is not given"`
	Host     string            `envconfig:"AGON_DICEBOT_HOST" desc:"the server, if HOST is not given"`
	Port     settings.Port     `envconfig:"AGON_DICEBOT_PORT" default:"9001" desc:"the port, if -p is not given"`
	Points   settings.Count    `envconfig:"AGON_DICEBOT_POINTS" default:"150" desc:"the score that wins, which the protocol does not tell"`
	Patience settings.Duration `envconfig:"AGON_DICEBOT_PATIENCE" default:"1m" desc:"how long the server may be silent, unless it waits for players; 0 for ever"`
}

// Run is the dicebot command, for Program.Main. As the course prescribes, SIGINT,
// SIGQUIT and SIGTERM end it with a fixed message and no error.
func Run(ctx context.Context, args []string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(cli.OnSignals(syscall.SIGQUIT), cancel)

	o, err := parseOptions(args)
	if err == nil {
		err = o.play(ctx)
	}
	if ctx.Err() != nil {
		fmt.Fprintln(os.Stderr, "Received termination request - terminating...")
		return nil
	}
	return err
}

func (o options) play(ctx context.Context) error {
	thinker, err := connector.Start(connector.Options{
		MaxPosition: len(dice.View{}.Encode()),
		Replaced:    connector.Report(Program.Note),
	})
	if err != nil {
		return err
	}
	defer thinker.Close()
	stream, err := tcp.Dial(ctx, o.Host, o.Port)
	if err != nil {
		return err
	}
	bot := Bot{Name: dice.Name(o.Name), Goal: int(o.Points), Decide: ask(thinker, o.Clock.Patience(usualMoveTime)), Patience: time.Duration(o.Patience)}
	outcome, err := bot.Play(ctx, stream)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(cli.Stdout(ctx), outcome)
	return err
}

// parseOptions follows getopt, and refuses an option that is given twice.
func parseOptions(args []string) (options, error) {
	o, badVariable := settings.Load[options]()
	badVariable = cmp.Or(badVariable, o.Check(dice.TopLevel))
	flags := gnu.New(Program)
	flags.Once = true
	flags.StringVarP(&o.Name, "name", "n", o.Name, "the bot's `NAME`, of English letters and digits")
	flags.VarP(&o.Port, "port", "p", "the server's `PORT`")
	switch err := flags.Parse(args, settings.Describe[options]()); {
	case err != nil:
		return o, err
	case badVariable != nil:
		return o, badVariable
	case flags.NArg() > 1:
		return o, Program.UsageError(fmt.Errorf("unexpected argument %s after the host", text.Excerpt(flags.Arg(1))))
	case flags.NArg() == 1:
		o.Host = flags.Arg(0)
	}
	nameFrom := "AGON_DICEBOT_NAME="
	if flags.Changed("name") {
		nameFrom = "-n "
	}
	return o, Program.UsageError(o.check(nameFrom))
}

func (o options) check(nameFrom string) error {
	switch _, err := dice.ParseName(o.Name); {
	case o.Name == "":
		return errors.New("the bot's name is missing")
	case err != nil:
		return fmt.Errorf("%s%s: %w", nameFrom, text.Excerpt(o.Name), err)
	case o.Host == "":
		return errors.New("the server's host is missing")
	case o.Port == 0:
		return errors.New("no server can be on port 0")
	}
	return nil
}
