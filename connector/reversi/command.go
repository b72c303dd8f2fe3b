package reversi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"agon/connector"
	"agon/game/reversi"
	"agon/internal/cli"
	"agon/internal/cli/gnu"
	"agon/internal/hint"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/text"
)

// Program describes the reversi-client command.
var Program = cli.Program{
	Name:     "reversi-client",
	Synopsis: "-g ID [-p 1|2] [-c FILE]  or  reversi-client ID [FILE]",
	About:    "Plays one game of Reversi on the server that client.conf names, or else on localhost:1357.",
}

type options struct {
	settings.Effort
	level.Variables
	Host     string            `envconfig:"AGON_REVERSI_HOST" desc:"the server, unless FILE names one"`
	Port     settings.Port     `envconfig:"AGON_REVERSI_PORT" desc:"the server's port, unless FILE names one"`
	Seat     seat              `envconfig:"AGON_REVERSI_PLAYER" desc:"stands in for -p"`
	Patience settings.Duration `envconfig:"AGON_REVERSI_PATIENCE" default:"1m" desc:"how long the server may be silent during the game; 0 for ever"`

	id   string
	file string // the configuration, if the command line names one
}

// seat is a wish as the command line writes it, counted from 1.
type seat string

func (s *seat) Set(number string) error {
	if number != "1" && number != "2" {
		return errors.New("neither 1 (Black) nor 2 (White)")
	}
	*s = seat(number)
	return nil
}

func (s seat) String() string { return string(s) }
func (seat) Type() string     { return "seat" }

func (s seat) wish() reversi.Wish {
	if s == "" {
		return reversi.Wish{}
	}
	return reversi.Wish{Chosen: true, Number: int(s[0] - '1')}
}

// Run is the reversi-client command, for Program.Main. It plays one game, and
// returns nil whoever wins.
func Run(ctx context.Context, args []string) error { return run(ctx, args, nil) }

func run(ctx context.Context, args []string, guest *connector.Guest) error {
	o, err := parseArgs(args)
	if err != nil {
		return err
	}
	config, err := cli.Await(ctx, o.readConfig)
	if err != nil {
		return err
	}
	for _, warning := range config.Warnings {
		Program.Note(warning)
	}
	first, second := reversi.Config{Host: o.Host, Port: o.Port}, config
	if o.file != "" {
		first, second = second, first
	}
	o.Host = cmp.Or(first.Host, second.Host, reversi.DefaultHost)
	o.Port = cmp.Or(first.Port, second.Port, reversi.DefaultPort)
	if o.Chosen() && guest == nil {
		o.Effort = level.Effort
	}
	return o.play(ctx, guest)
}

func parseArgs(args []string) (options, error) {
	o, badVariable := settings.Load[options]()
	flags := gnu.New(Program)
	flags.StringVarP(&o.id, "game", "g", "", "join the game with this `ID`")
	flags.VarP(&o.Seat, "player", "p", "take seat `1|2`, Black or White (default any that is free)")
	flags.StringVarP(&o.file, "config", "c", "", "read this `FILE` in place of client.conf")
	if err := flags.Parse(args, settings.Describe[options]()); err != nil {
		return o, err
	}
	badOperand := o.takeOperands(flags.Args())
	return o, cmp.Or(badVariable, o.Check(reversi.TopLevel), Program.UsageError(badOperand))
}

// takeOperands fills in the ID and then the file, where no flag has.
func (o *options) takeOperands(operands []string) error {
	for _, operand := range operands {
		switch {
		case o.id == "":
			o.id = operand
		case o.file == "":
			o.file = operand
		default:
			return errors.New("unexpected argument " + text.Excerpt(operand))
		}
	}
	if o.id == "" {
		return errors.New("the game ID is missing")
	}
	return reversi.GameID(o.id).Check()
}

// readConfig reads the named file, or else client.conf if there is one.
func (o *options) readConfig() (reversi.Config, error) {
	path := cmp.Or(o.file, reversi.ConfigName)
	file, err := os.Open(path)
	if o.file == "" && errors.Is(err, fs.ErrNotExist) {
		return reversi.Config{}, nil
	}
	if err != nil {
		return reversi.Config{}, hint.With(fmt.Errorf("cannot read the configuration: %w", err),
			"it holds lines such as hostname = localhost; see man reversi-client.conf")
	}
	defer file.Close()
	return reversi.ParseConfig(path, file)
}
