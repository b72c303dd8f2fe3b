// Package cli gives every program the same --help, --version, error style and
// exit path.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/text"
)

// A Program describes a command to its user.
type Program struct {
	Name     string
	Synopsis string // the arguments, as they follow the name in a usage line
	About    string
	Page     string // the manual page, if it is not named after the program
}

// ErrDone ends a program with no message, as after --help. The status is 0
// unless WithStatus gives another.
var ErrDone = errors.New("done")

type statusError struct {
	error
	status int
}

func (s statusError) Unwrap() error { return s.error }

// WithStatus makes err end the program with the given status instead of 1.
func WithStatus(err error, status int) error { return statusError{err, status} }

// Main calls run with a context that SIGINT and SIGTERM cancel, reports its
// error and exits. A server that ends cleanly on a signal returns nil; a
// program that returns the context's error exits with 128 plus the signal.
func (p Program) Main(run func(context.Context) error) {
	ctx := OnSignals()
	err := startPoller()
	if err == nil {
		err = run(ctx)
	}
	if err == nil || errors.Is(err, ErrDone) {
		s, _ := errors.AsType[statusError](err)
		os.Exit(s.status)
	}
	if interrupt, ok := Interrupted(ctx); ok && errors.Is(err, context.Canceled) {
		err = WithStatus(interrupt, 128+int(interrupt.Signal))
	}
	p.Report(err)
	if s, ok := errors.AsType[statusError](err); ok {
		os.Exit(s.status)
	}
	os.Exit(1)
}

// Report prints err and its hint on stderr, each after the program's name.
func (p Program) Report(err error) {
	p.Note(err.Error())
	if advice := hint.Of(err); advice != "" {
		p.Note("hint: " + advice)
	}
}

// Note prints a message on stderr, with the program's name before each line.
func (p Program) Note(message string) {
	for line := range strings.SplitSeq(message, "\n") {
		fmt.Fprintf(os.Stderr, "%s: %s\n", p.Name, text.Block(line))
	}
}

// UsageError reports a wrong command line, with the usage line as its hint.
func (p Program) UsageError(err error) error {
	return hint.With(err, "usage: "+p.Name+" "+p.Synopsis)
}

// PrintHelp prints --help on stdout. flags is the list of flags, if any.
func (p Program) PrintHelp(flags string, variables []settings.Variable) {
	if flags != "" {
		flags = "\nFlags:\n" + flags
	}
	page := p.Page
	if page == "" {
		page = p.Name
	}
	fmt.Printf("Usage: %s %s\n\n%s\n%s%s\nSee also: man %s\n",
		p.Name, p.Synopsis, p.About, flags, settings.Help(variables), page)
}

// PrintVersion prints --version on stdout.
func (p Program) PrintVersion() {
	fmt.Printf("%s (Agon) %s\n", p.Name, Version())
}

// Answer serves --help or --version for a program that has no other flags,
// and reports whether args asked for either.
func (p Program) Answer(args []string, variables []settings.Variable) bool {
	switch {
	case len(args) == 1 && args[0] == "--help":
		p.PrintHelp("", variables)
	case len(args) == 1 && args[0] == "--version":
		p.PrintVersion()
	default:
		return false
	}
	return true
}

// Parse reads the variables into an S, lets define bind flags to it, and
// parses args, so that a flag wins over a variable. It returns the arguments
// that follow the flags, or ErrDone after serving --help or --version.
func Parse[S any](p Program, args []string, define func(*flag.FlagSet, *S)) (S, []string, error) {
	s, badVariable := settings.Load[S]()
	flags := flag.NewFlagSet(p.Name, flag.ContinueOnError)
	define(flags, &s)
	var list strings.Builder
	flags.SetOutput(&list)
	flags.PrintDefaults()
	flags.SetOutput(io.Discard)
	version := flags.Bool("version", false, "")

	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		p.PrintHelp(list.String(), settings.Describe[S]())
		return s, nil, ErrDone
	case err != nil:
		return s, nil, p.UsageError(err)
	case *version:
		p.PrintVersion()
		return s, nil, ErrDone
	}
	return s, flags.Args(), badVariable
}
