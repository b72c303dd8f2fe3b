// Package gnu parses command lines in the style of getopt_long, for the
// programs whose course prescribes that. It is apart from cli so that the
// other programs do not link pflag.
package gnu

import (
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"agon/internal/cli"
	"agon/internal/settings"
)

// Flags are one program's flags.
type Flags struct {
	*pflag.FlagSet
	// Once refuses a flag that is given twice.
	Once bool

	program cli.Program
}

// New returns an empty set of flags. Help lists them in the order of definition.
func New(program cli.Program) *Flags {
	set := pflag.NewFlagSet(program.Name, pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.SortFlags = false
	return &Flags{FlagSet: set, program: program}
}

// Parse parses args. It returns cli.ErrDone after serving --help, which also
// lists the variables, or --version.
func (f *Flags) Parse(args []string, variables []settings.Variable) error {
	help, version := f.BoolP("help", "h", false, "show this text"), f.Bool("version", false, "show the version")
	err := f.ParseAll(args, func(flag *pflag.Flag, value string) error {
		if f.Once && flag.Changed {
			return fmt.Errorf("--%s is given twice", flag.Name)
		}
		return f.Set(flag.Name, value)
	})
	switch {
	case err != nil:
		return f.program.UsageError(err)
	case *help:
		f.program.PrintHelp(f.FlagUsages(), variables)
	case *version:
		f.program.PrintVersion()
	default:
		return nil
	}
	return cli.ErrDone
}
